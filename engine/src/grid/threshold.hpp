// From a grid's values to one bit a cell.
#pragma once

#include "bits/bit_array.hpp"
#include "ndevm/grid.hpp"

namespace ndevm::detail {

/// Throws unless the sizes and the bytes agree. Returns the number of cells.
std::size_t checked_cell_count(const GridView& grid);

/// A grid's cells on a lattice whose rows start on a byte.
struct GridBits {
  Frame lattice;
  BitArray cells;
};

/// The lattice's axis i is the grid's axis order[i], and the last is the fastest in memory.
GridBits threshold_grid(const GridView& grid, Threshold threshold, const AxisOrder& order);

/// The grid's axes from the slowest in memory to the fastest.
AxisOrder memory_order(int dimension, CellOrder order);

}  // namespace ndevm::detail
