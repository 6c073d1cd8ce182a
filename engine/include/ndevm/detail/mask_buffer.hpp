// Not part of the public API.
#pragma once

#include <cstdint>

#include "ndevm/grid.hpp"

namespace ndevm::detail {

/// `to_mask` without the clearing that a vector needs, which is a third of its time.
Buffer<std::uint8_t> to_mask_buffer(const Shape& shape, const Box& window, CellOrder order);

}  // namespace ndevm::detail
