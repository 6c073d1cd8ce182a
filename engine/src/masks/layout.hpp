// Where the cells of a box lie in a bit array.
//
// Rows run along the axis that was fastest in the grid, so that a grid is read and written without
// a transposition. They start on a byte, so that a row is moved by plain loads and stores. As on
// every lattice, the last layer on each axis is empty.
#pragma once

#include "bits/bit_array.hpp"
#include "grid/cell_block.hpp"

namespace ndevm::detail {

/// How far past a row its copy may read or write, in bits.
inline constexpr Key row_overrun = 320;

inline Key side_of(const Box& box, int axis) {
  return static_cast<Key>(box.high[axis]) - static_cast<Key>(box.low[axis]);
}

/// None unless it has width.
inline std::optional<Box> overlap_of(const Box& one, const Box& other, int dimension) {
  Box shared;
  for (int axis = 0; axis < dimension; ++axis) {
    shared.low[axis] = std::max(one.low[axis], other.low[axis]);
    shared.high[axis] = std::min(one.high[axis], other.high[axis]);
    if (shared.low[axis] >= shared.high[axis]) return std::nullopt;
  }
  return shared;
}

/// Where cells lie in some array: the cell at `origin` is at 0, and `strides` are by axis.
struct Placement {
  [[nodiscard]] Key place_of(const Point& cell, int dimension) const {
    Key place = 0;
    for (int axis = 0; axis < dimension; ++axis) {
      place += (static_cast<Key>(cell[axis]) - static_cast<Key>(origin[axis])) * strides[axis];
    }
    return place;
  }

  Point origin{};
  PerAxisKeys strides{};
};

struct Layout {
  /// The box has width. Throws std::length_error if its bits cannot fit in memory.
  Layout(int dimension, const Box& around, CellOrder cell_order) : box(around), order(cell_order) {
    lattice.dimension = dimension;
    PerAxisKeys lengths{};
    for (int place = 0; place < dimension; ++place) lengths[place] = side_of(box, axis_at(place));
    lattice = byte_row_lattice(dimension, lengths);
  }

  [[nodiscard]] int dimension() const { return lattice.dimension; }
  /// Whether rows run along the first axis. That is then the lattice's last, and the others keep
  /// their order, so that the columns list vertices as they are sorted.
  [[nodiscard]] bool is_turned() const {
    return order == CellOrder::first_axis_fastest && dimension() > 1;
  }
  /// The shape's axis for one of the lattice's.
  [[nodiscard]] int axis_at(int place) const {
    return is_turned() ? (place + 1) % dimension() : place;
  }
  [[nodiscard]] Placement placement() const {
    Placement placed{box.low};
    for (int place = 0; place < dimension(); ++place) {
      placed.strides[axis_at(place)] = lattice.stride[place];
    }
    return placed;
  }

  /// An array for it whose words hold anything, and one without cells.
  [[nodiscard]] BitArray room() const {
    BitArray bits;
    bits.resize(words_for(lattice.points()), BitArray::reach(lattice, 0) + row_overrun);
    return bits;
  }
  [[nodiscard]] BitArray blank() const {
    BitArray bits = room();
    std::ranges::fill(bits, 0);
    return bits;
  }

  Box box;
  CellOrder order;
  /// From zero, wherever the box is, so that padding a row cannot overflow a coordinate.
  Frame lattice;
};

}  // namespace ndevm::detail
