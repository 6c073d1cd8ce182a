// Not part of the public API.
#pragma once

#include <cstdint>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm::detail {

/// A shape is a sum of the orthants above its corners, each times a whole number: its weight. The
/// lowest corner of a box has 1, and the sign turns with each step to a high side. Extreme vertices
/// are the corners of odd weight.
struct SignedCorners {
  /// Point after point, in no order.
  std::vector<Coord> coordinates;
  std::vector<std::int16_t> weights;
};

/// Appends those whose weight is not 0. Throws std::length_error if they cannot fit in memory.
void append_signed_corners(const Shape& shape, SignedCorners& corners);

}  // namespace ndevm::detail
