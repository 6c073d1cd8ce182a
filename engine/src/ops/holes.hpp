// The bounded parts of a shape's complement.
#pragma once

#include "ndevm/shape.hpp"

namespace ndevm::detail {

/// The shape is not empty. `empty_space` is the connectivity of the complement.
std::size_t count_holes(const Shape& shape, Connectivity empty_space, int threads);
Shape with_holes_filled(const Shape& shape, int threads);

}  // namespace ndevm::detail
