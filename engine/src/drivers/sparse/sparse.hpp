// The sparse driver: a k-d partition of rank space whose leaves are small dense lattices. Shapes
// are not empty.
#pragma once

#include <optional>
#include <utility>

#include "bits/patch.hpp"
#include "ndevm/measure.hpp"
#include "plan/rank_space.hpp"
#include "plan/size_watch.hpp"

namespace ndevm::detail::sparse {

/// The space holds each box's low and high corner. Every box has width.
VertexList unite_boxes(const RankSpace& corners, int threads, const SizeWatch& watch);
/// The same cells, leaf by leaf.
void visit_box_patches(const RankSpace& corners, const PatchVisitor& visitor);

/// For a space of two lists.
VertexList map_cells(const RankSpace& space, const CellRule& rule, int threads,
                     const SizeWatch& watch);
/// For one list or two. With several threads, calls overlap.
void visit_patches(const RankSpace& space, const PatchVisitor& visitor, int threads = 1);

/// The vertices of all forward and of all backward differences across the first axis.
std::pair<VertexList, VertexList> oriented_couplets(const RankSpace& space, const SizeWatch& watch);

/// For each axis and rank, which ways the facets on that plane face.
using PlaneSides = std::array<Buffer<std::uint8_t>, max_dimension>;
inline constexpr std::uint8_t faces_up = 1;
inline constexpr std::uint8_t faces_down = 2;
/// For two or more dimensions. Gives up once more than so many axes have a plane with both.
std::optional<PlaneSides> plane_sides(const RankSpace& space, int most_mixed_axes);

Measure content(const RankSpace& space);
/// That of all the facets across the first axis.
Measure facet_content(const RankSpace& space);

/// For two or more dimensions.
Components components(const RankSpace& space, Connectivity connectivity, int threads,
                      const SizeWatch& watch);
Boundary boundary(const RankSpace& space, int threads, const SizeWatch& watch);

}  // namespace ndevm::detail::sparse
