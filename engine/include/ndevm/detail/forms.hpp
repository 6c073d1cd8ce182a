// Not part of the public API. For measurements, which must know whether a shape is held as its
// vertices or as a grid's bits (see shape.hpp).
#pragma once

#include "ndevm/shape.hpp"

namespace ndevm::detail {

bool keeps_bits(const Shape& shape);

/// The same shape without any bits. What the engine makes of such shapes has none either.
Shape vertices_alone(Shape shape);

}  // namespace ndevm::detail
