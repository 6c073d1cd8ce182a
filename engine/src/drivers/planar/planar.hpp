// Sweeps for two dimensions, on shapes that are not empty. A brink costs a few steps, and one more
// for each edge that crosses it.
#pragma once

#include <optional>

#include "core/access.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/measure.hpp"

namespace ndevm::detail::planar {

/// None if the sweep would take more than `budget` steps. Every box has width.
std::optional<VertexList> unite_boxes(const BoxList& boxes, const Frame& frame, std::size_t budget);

/// Not for XOR.
VertexList combine(const VertexView& left, BooleanOperation operation, const VertexView& right);

Components components(const VertexView& vertices, Connectivity connectivity);
/// None if the sweep would take more than `budget` steps.
std::optional<Measure> content(const VertexView& vertices, std::size_t budget);
Measure boundary_content(const VertexView& vertices);

Boundary boundary(const VertexView& vertices);

}  // namespace ndevm::detail::planar
