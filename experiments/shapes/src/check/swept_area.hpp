// The area of a 2D shape by other means than the engine's, in linear memory.
#pragma once

#include <cstdint>

#include "ndevm/shape.hpp"

namespace ndevm::experiments {

/// Modulo 2^64.
std::uint64_t swept_area(const Shape& shape);

}  // namespace ndevm::experiments
