// Arithmetic as wide as a Measure. It wraps.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>

#include "core/divisor.hpp"
#include "ndevm/measure.hpp"

namespace ndevm::detail {

using Wide = boost::multiprecision::uint512_t;

inline Measure to_measure(const Wide& value) {
  Measure::Limbs limbs{};
  export_bits(value, limbs.begin(), 64, false);
  return Measure(limbs);
}

/// The content of `count` cells of a frame's lattice, or of so many facets across one axis.
inline Wide content_of_cells(Wide count, const Frame& frame, int across = -1) {
  for (int axis = 0; axis < frame.dimension; ++axis) {
    if (axis != across) count *= frame.spacing[axis].step();
  }
  return count;
}

}  // namespace ndevm::detail
