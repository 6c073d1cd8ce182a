// Dilation and erosion off the dense path.
#pragma once

#include "bits/folds.hpp"
#include "ndevm/shape.hpp"

namespace ndevm::detail {

/// Dilates with `Fold::either`, and erodes with `Fold::both`. The shape is not empty. Throws
/// std::invalid_argument if the result would leave 64-bit coordinates.
Shape morphed_sparsely(const Shape& shape, Fold fold, const Point& radius, int threads);

}  // namespace ndevm::detail
