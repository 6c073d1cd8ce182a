// Holes and the Euler number by their definitions, for invariants.
#pragma once

#include "check/invariants.hpp"

namespace ndevm::experiments {

/// The bounded components of the complement; none if the shape reaches the end of the coordinates.
std::optional<Components> cavities_of(const Shape& shape, Connectivity connectivity);

std::string filled_holes_violation(const Shape& result, const Shape& shape);

/// Small shapes are checked from their sections, and large ones in another order of the axes.
std::string euler_violation(std::int64_t euler, const Shape& shape, Connectivity connectivity);

}  // namespace ndevm::experiments
