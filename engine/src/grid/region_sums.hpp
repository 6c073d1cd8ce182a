// Each component's content, bounds and centroid, summed over its runs.
#pragma once

#include "grid/labelled_grid.hpp"

namespace ndevm::detail {

/// `block` is what was labelled. The slabs still have their own labels.
std::vector<Region> measure_regions(const CellBlock& block, const LabelledGrid& labelled);

}  // namespace ndevm::detail
