// Labelling a plane so small that setting up the other kernels would take longer than the work.
// Each row is one word, and all else fits on the stack.
#pragma once

#include "grid/cell_block.hpp"

namespace ndevm::detail {

/// Whether a block has two axes, and few enough cells on them.
bool is_small_plane(const CellBlock& block);

/// Writes each cell's label to `image`, as `label_grid` numbers them, and returns their count.
std::size_t label_small_plane(const CellBlock& block, Threshold threshold,
                              Connectivity connectivity, std::uint32_t* image);

}  // namespace ndevm::detail
