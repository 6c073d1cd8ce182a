// From a grid's values to one bit a cell.
#pragma once

#include "bits/bit_array.hpp"
#include "grid/cell_block.hpp"

namespace ndevm::detail {

/// Sets the filled cells' bits, which are clear so far. The first cell's is bit `start`, and
/// `strides` are for the block's axes. Rows start on a byte.
void threshold_cells(const CellBlock& block, Threshold threshold, const PerAxisKeys& strides,
                     Key start, BitArray& cells);

/// A block's filled cells on a lattice with its axes.
struct GridBits {
  GridBits(const CellBlock& block, Threshold threshold)
      : lattice(byte_row_lattice(block.dimension, block.lengths)), cells(lattice) {
    threshold_cells(block, threshold, lattice.stride, 0, cells);
  }

  Frame lattice;
  BitArray cells;
};

}  // namespace ndevm::detail
