// Where a grid's cells lie in memory, whether they are packed or strided.
#pragma once

#include <array>
#include <cstddef>

#include "ndevm/grid.hpp"

namespace ndevm::detail {

using PerAxisKeys = std::array<Key, max_dimension>;

/// Throws unless every cell lies within the grid's bytes. Returns the number of cells.
std::size_t checked_cell_count(const GridView& grid);

/// Throws std::length_error if so many bytes are more than the process may have.
void check_grid_room(std::uint64_t bytes);

/// The order in which a grid is quicker to read.
CellOrder quicker_order(const GridView& grid);

/// A checked grid with cells, or some of its layers, as rows. Its axes run from the slowest to the
/// fastest of a cell order, so that a row lies along the last.
struct CellBlock {
  CellBlock(const GridView& view, CellOrder order);

  /// The part from `begin` to `end` on the first axis.
  [[nodiscard]] CellBlock layers(Key begin, Key end) const;
  /// Without the axes of one cell, but with at least one axis.
  [[nodiscard]] CellBlock squeezed() const;
  [[nodiscard]] Key row_length() const { return lengths[dimension - 1]; }
  [[nodiscard]] Key cell_count() const;
  /// How many threads its layers are worth.
  [[nodiscard]] int useful_threads(int threads) const;

  const GridView* grid;
  int dimension;
  std::array<int, max_dimension> grid_axes{};
  PerAxisKeys lengths{};
  /// In bytes. `first` is the first cell's place in the grid's `cells`.
  std::array<std::ptrdiff_t, max_dimension> steps{};
  std::ptrdiff_t first;
};

/// A lattice for cells of these lengths, whose rows start on a byte.
Frame byte_row_lattice(int dimension, const PerAxisKeys& lengths);

/// Steps through a block's rows.
class RowCursor {
 public:
  /// `strides` say how far apart the cells are on some lattice.
  RowCursor(const CellBlock& block, const PerAxisKeys& strides)
      : last_(block.dimension - 1),
        lengths_(block.lengths),
        steps_(block.steps),
        strides_(strides),
        place_(block.first) {}

  /// The row's first cell: in the block, among the grid's bytes, and on the lattice.
  [[nodiscard]] const PerAxisKeys& at() const { return at_; }
  [[nodiscard]] std::ptrdiff_t place() const { return place_; }
  [[nodiscard]] Key start() const { return start_; }

  /// False after the last row.
  bool advance() {
    for (int axis = last_ - 1; axis >= 0; --axis) {
      if (++at_[axis] < lengths_[axis]) {
        place_ += steps_[axis];
        start_ += strides_[axis];
        return true;
      }
      at_[axis] = 0;
      place_ -= steps_[axis] * static_cast<std::ptrdiff_t>(lengths_[axis] - 1);
      start_ -= strides_[axis] * (lengths_[axis] - 1);
    }
    return false;
  }

 private:
  int last_;
  PerAxisKeys lengths_;
  std::array<std::ptrdiff_t, max_dimension> steps_;
  PerAxisKeys strides_;
  PerAxisKeys at_{};
  std::ptrdiff_t place_;
  Key start_ = 0;
};

}  // namespace ndevm::detail
