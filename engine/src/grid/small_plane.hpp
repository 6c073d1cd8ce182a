// Labelling a plane so small that setting up the other kernels would take longer than the work.
// Its rows are read as one, with no gap between them, and most of its arrays are on the stack.
#pragma once

#include "grid/cell_block.hpp"

namespace ndevm::detail {

/// Whether a block has two axes, few enough cells, and rows that follow one another in memory.
bool is_small_plane(const CellBlock& block, Connectivity connectivity);

/// Writes each cell's label to `image`, as `label_grid` numbers them, and returns their count.
std::size_t label_small_plane(CellBlock block, Threshold threshold, Connectivity connectivity,
                              std::span<std::uint32_t> image);

}  // namespace ndevm::detail
