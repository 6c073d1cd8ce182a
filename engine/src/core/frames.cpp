#include "core/frames.hpp"

#include <algorithm>
#include <numeric>

namespace ndevm::detail {
namespace {

Key distance(Coord low, Coord high) { return static_cast<Key>(high) - static_cast<Key>(low); }

/// The greatest common divisor of the points' distances from `low` on one axis.
Spacing common_spacing(int dimension, std::span<const Coord> coordinates, int axis, Coord low,
                       Coord high) {
  if (low == high) return {};
  Spacing spacing(distance(low, high));
  Key largest_quotient = ~Key{0} / spacing.step();
  for (std::size_t index = axis; index < coordinates.size() && spacing.step() != 1;
       index += dimension) {
    const Key from_low = distance(low, coordinates[index]);
    if (spacing.steps_in(from_low) <= largest_quotient) continue;
    spacing = Spacing(std::gcd(spacing.step(), from_low));
    largest_quotient = ~Key{0} / spacing.step();
  }
  return spacing;
}

}  // namespace

Spacing::Spacing(Key step) : step_(step), odd_inverse_(step >> std::countr_zero(step)) {
  // Newton's iteration for the inverse modulo 2^64: each round doubles the bits that are right.
  const Key odd = odd_inverse_;
  for (int round = 0; round < 5; ++round) odd_inverse_ *= 2 - odd * odd_inverse_;
}

Frame::Frame(int axes, const Point& lowest, const Point& highest, const Spacings& steps)
    : dimension(axes), low(lowest), high(highest), spacing(steps) {
  constexpr Key most_points = Key{1} << 62;
  Key count = 1;
  for (int axis = dimension - 1; axis >= 0 && packed; --axis) {
    stride[axis] = count;
    const Key span = offset(axis, high[axis]);
    packed = span < most_points && !__builtin_mul_overflow(count, span + 1, &count) &&
             count < most_points;
  }
}

Frame frame_around(int dimension, std::span<const Coord> coordinates) {
  Point low{};
  if (!coordinates.empty()) std::copy_n(coordinates.begin(), dimension, low.begin());
  Point high = low;
  for (std::size_t first = 0; first < coordinates.size(); first += dimension) {
    for (int axis = 0; axis < dimension; ++axis) {
      low[axis] = std::min(low[axis], coordinates[first + axis]);
      high[axis] = std::max(high[axis], coordinates[first + axis]);
    }
  }
  Spacings steps{};
  for (int axis = 0; axis < dimension; ++axis) {
    steps[axis] = common_spacing(dimension, coordinates, axis, low[axis], high[axis]);
  }
  return {dimension, low, high, steps};
}

Frame joint_frame(const Frame& first, const Frame& second) {
  if (first == second) return first;
  Point low{};
  Point high{};
  Spacings steps{};
  for (int axis = 0; axis < first.dimension; ++axis) {
    low[axis] = std::min(first.low[axis], second.low[axis]);
    high[axis] = std::max(first.high[axis], second.high[axis]);
    steps[axis] =
        Spacing(std::gcd(std::gcd(first.spacing[axis].step(), second.spacing[axis].step()),
                         distance(low[axis], std::max(first.low[axis], second.low[axis]))));
  }
  return {first.dimension, low, high, steps};
}

}  // namespace ndevm::detail
