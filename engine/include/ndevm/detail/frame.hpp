// Not part of the public API.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "ndevm/geometry.hpp"

namespace ndevm::detail {

using Key = std::uint64_t;

/// The distance between lattice points on an axis, with what it takes to divide by it quickly.
class Spacing {
 public:
  Spacing() = default;
  explicit Spacing(Key step);

  [[nodiscard]] Key step() const { return step_; }
  /// Exact for a multiple of the step. Any other distance gives more than the largest quotient.
  [[nodiscard]] Key steps_in(Key distance) const {
    return std::rotr(distance * odd_inverse_, std::countr_zero(step_));
  }

  friend bool operator==(const Spacing&, const Spacing&) = default;

 private:
  Key step_ = 1;
  Key odd_inverse_ = 1;
};

using Spacings = std::array<Spacing, max_dimension>;

/// How vertices are stored: as points of an evenly spaced lattice in a box. With under 2^62 points
/// a vertex is packed into one word, its row-major position there, so words sort as vertices do.
/// Otherwise it takes a word an axis.
struct Frame {
  int dimension = 1;
  bool packed = true;
  Point low{};
  Point high{};
  Spacings spacing{};
  std::array<Key, max_dimension> stride{1};

  Frame() = default;
  Frame(int axes, const Point& lowest, const Point& highest, const Spacings& steps = {});

  [[nodiscard]] std::size_t words_per_vertex() const { return packed ? 1 : dimension; }
  /// How many steps `value` lies above the low side; exact across the whole range of Coord.
  [[nodiscard]] Key offset(int axis, Coord value) const {
    return spacing[axis].steps_in(static_cast<Key>(value) - static_cast<Key>(low[axis]));
  }
  [[nodiscard]] Coord coordinate(int axis, Key from_low) const {
    return static_cast<Coord>(static_cast<Key>(low[axis]) + from_low * spacing[axis].step());
  }
  /// The number of lattice points on an axis, and in all. Both are for packed frames only.
  [[nodiscard]] Key extent(int axis) const { return offset(axis, high[axis]) + 1; }
  [[nodiscard]] Key points() const { return stride[0] * extent(0); }

  /// Writes a vertex and returns the end of what it wrote.
  Key* store(const Coord* point, Key* out) const {
    Key key = 0;
    for (int axis = 0; axis < dimension; ++axis) {
      if (packed) {
        key += offset(axis, point[axis]) * stride[axis];
      } else {
        *out++ = offset(axis, point[axis]);
      }
    }
    if (packed) *out++ = key;
    return out;
  }

  void load(const Key* words, Coord* point) const {
    const int last = dimension - 1;
    Key rest = words[packed ? 0 : last];
    for (int axis = 0; axis < last; ++axis) {
      point[axis] = coordinate(axis, packed ? rest / stride[axis] : words[axis]);
      if (packed) rest %= stride[axis];
    }
    point[last] = coordinate(last, rest);
  }

  /// The last coordinate of a brink's second vertex, given its first's. The others are the same.
  [[nodiscard]] Coord brink_end(const Key* words, Coord start) const {
    const std::size_t width = words_per_vertex();
    const Key steps = words[2 * width - 1] - words[width - 1];
    return static_cast<Coord>(static_cast<Key>(start) + steps * spacing[dimension - 1].step());
  }

  friend bool operator==(const Frame&, const Frame&) = default;
};

}  // namespace ndevm::detail
