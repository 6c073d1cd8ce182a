// Sweeps for two dimensions, on shapes that are not empty. A brink costs a few steps, and one more
// for each edge that crosses it.
#pragma once

#include <optional>

#include "bits/patch.hpp"
#include "core/access.hpp"
#include "ndevm/measure.hpp"
#include "plan/size_watch.hpp"

namespace ndevm::detail {
class Moments;
}  // namespace ndevm::detail

namespace ndevm::detail::planar {

/// None if the sweep would take more than `budget` steps. Every box has width.
std::optional<VertexList> unite_boxes(const BoxList& boxes, const Frame& frame, std::size_t budget);

/// For a rule that is not an XOR of its operands. One of them may be empty.
VertexList map_cells(const VertexView& left, const CellRule& rule, const VertexView& right,
                     const SizeWatch& watch);

/// Disjoint rectangles that make up the shape, in no particular order.
BoxList rectangles(const VertexView& vertices, const SizeWatch& watch);

Components components(const VertexView& vertices, Connectivity connectivity, int threads,
                      const SizeWatch& watch);
/// None if the sweep would take more than `budget` steps.
std::optional<Measure> content(const VertexView& vertices, std::size_t budget);
Measure boundary_content(const VertexView& vertices);
/// Takes logarithmic time for a brink, however many edges cross it.
Moments moments(const VertexView& vertices);

Boundary boundary(const VertexView& vertices, int threads, const SizeWatch& watch);

}  // namespace ndevm::detail::planar
