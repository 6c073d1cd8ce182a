// The dense path's operations. Shapes are not empty, and their frames suit it (core/paths.hpp).
#pragma once

#include <optional>
#include <utility>

#include "core/access.hpp"
#include "ndevm/boolean.hpp"

namespace ndevm::detail::dense {

/// None if painting would take more than `budget` steps. Every box has width.
std::optional<Shape> unite_boxes(const BoxList& boxes, const Frame& lattice, std::size_t budget);

VertexList combine(const VertexView& left, BooleanOperation operation, const VertexView& right,
                   const Frame& lattice);
bool touch(const VertexView& left, const VertexView& right, const Frame& lattice);

/// The vertices of all forward and of all backward differences across the first axis.
std::pair<VertexList, VertexList> oriented_couplets(const VertexView& vertices);

std::uint64_t content(const VertexView& vertices);
std::uint64_t boundary_content(const VertexView& vertices);

Components components(const VertexView& vertices, Connectivity connectivity, int threads);
LabelledRuns label_runs(const VertexView& vertices, Connectivity connectivity);

/// For three or more dimensions, and for two.
Boundary boundary(const VertexView& vertices, int threads);
Boundary planar_boundary(const VertexView& vertices);

}  // namespace ndevm::detail::dense
