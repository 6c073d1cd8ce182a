// The option `axis`.
#pragma once

#include <algorithm>

#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {

inline Option axis_option() {
  return Parameter::integer("axis", "the axis, from 1", {1, max_dimension}, 1);
}

/// From 0. Throws Unsupported if the input lacks it, or has fewer than `least_dimension` axes.
inline int chosen_axis(const Options& options, int dimension, int least_dimension) {
  const auto axis = static_cast<int>(options.parameters.integer("axis"));
  if (dimension < std::max(axis, least_dimension)) throw Unsupported("the shape has too few axes");
  return axis - 1;
}

inline Point without_coordinate(Point point, int axis) {
  std::copy(point.begin() + axis + 1, point.end(), point.begin() + axis);
  point.back() = 0;
  return point;
}

}  // namespace ndevm::experiments
