// A grid's values as one further axis, as the EVM papers treat grey levels.
#pragma once

#include <span>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// The columns from 0 to each positive value that reaches the threshold and, if there are `flags`,
/// is flagged. Throws if such a value is not whole.
Shape height_field(const Grid& grid, Threshold threshold, std::span<const std::uint8_t> flags,
                   const Limits& limits);

/// The geometry with the axis of values, which stands upright on a slice.
Geometry with_value_axis(Geometry geometry);

}  // namespace ndevm::formats
