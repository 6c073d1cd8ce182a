// From labelled runs to a label image, a vector of cells at a time.
#pragma once

#include "grid/labelled_grid.hpp"

namespace ndevm::detail {

/// Writes the slab's own cells in the whole image: 0 where empty, and else the map's label plus 1.
void paint_slab(const GridSlab& slab, std::span<std::uint32_t> image);

}  // namespace ndevm::detail
