// From labelled runs to a label image, a vector of cells at a time.
#pragma once

#include "grid/labelled_grid.hpp"

namespace ndevm::detail {

/// Writes the slab's own cells in the whole image: 0 where empty, and else the map's label plus 1.
void paint_slab(const GridSlab& slab, std::span<std::uint32_t> image);

/// The same for cells that lie as the image's do, with no gap between rows. One place before the
/// runs' labels is read, and `label_slack` after them.
void paint_cells(const Word* cells, const Word* starts, const std::uint32_t* labels,
                 std::span<std::uint32_t> image);

}  // namespace ndevm::detail
