// Where a point lies, from the vertices under it.
#pragma once

#include <bitset>

#include "ndevm/shape.hpp"

namespace ndevm::detail {

/// A vertex flips the orthant above it. Of the 2^n cells around the point, that is those on the
/// high side of every axis where the two are level. No XOR of such sets of cells gives another, so
/// the cells are all alike only if each set, but that of all cells, is flipped evenly often.
class CellsAround {
 public:
  CellsAround(const Coord* point, int dimension) : point_(point), dimension_(dimension) {}

  void add(const Coord* vertex) {
    bool under = true;
    unsigned level_axes = 0;
    for (int axis = 0; axis < dimension_; ++axis) {
      under &= vertex[axis] <= point_[axis];
      level_axes |= (vertex[axis] == point_[axis] ? 1U : 0U) << axis;
    }
    all_flipped_ ^= under && level_axes == 0;
    if (level_axes != 0 && under) flipped_.flip(level_axes);
  }

  [[nodiscard]] Location location() const {
    if (flipped_.any()) return Location::boundary;
    return all_flipped_ ? Location::inside : Location::outside;
  }

 private:
  const Coord* point_;
  int dimension_;
  bool all_flipped_ = false;
  std::bitset<1U << max_dimension> flipped_;
};

}  // namespace ndevm::detail
