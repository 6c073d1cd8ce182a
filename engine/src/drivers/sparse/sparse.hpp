// The sparse path's operations, on shapes that are not empty. Where there are two operands, the
// rank space holds the `left_size` vertices of the first and then those of the second.
#pragma once

#include <utility>

#include "ndevm/boolean.hpp"
#include "ndevm/measure.hpp"
#include "plan/rank_space.hpp"

namespace ndevm::detail::sparse {

/// The space holds each box's low and high corner. Every box has width.
VertexList unite_boxes(const RankSpace& corners);

VertexList combine(const RankSpace& space, std::size_t left_size, BooleanOperation operation);
bool touch(const RankSpace& space, std::size_t left_size);

/// The vertices of all forward and of all backward differences across the first axis.
std::pair<VertexList, VertexList> oriented_couplets(const RankSpace& space);

Measure content(const RankSpace& space);
Measure boundary_content(const Shape& shape);

/// For two or more dimensions.
Components components(const RankSpace& space, Connectivity connectivity, int threads);
Boundary boundary(const RankSpace& space, int threads);

}  // namespace ndevm::detail::sparse
