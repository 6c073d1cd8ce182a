// The dense path's operations. Shapes are not empty, and their frames suit it (plan/plan.hpp).
#pragma once

#include <optional>
#include <utility>

#include "bits/patch.hpp"
#include "plan/plan.hpp"

namespace ndevm::detail::dense {

/// None if painting would take more than `budget` steps. Every box has width.
std::optional<VertexList> unite_boxes(const BoxList& boxes, const Frame& lattice,
                                      std::size_t budget);

/// One of the two operands may be empty.
VertexList map_cells(Operands operands, const CellRule& rule, const Frame& lattice);
/// There is just one patch.
void visit_patches(const Lattice& lattice, const PatchVisitor& visitor);
void visit_cells(BitArray cells, const Frame& frame, const PatchVisitor& visitor);

/// The vertices of all forward and of all backward differences across the first axis.
std::pair<VertexList, VertexList> oriented_couplets(const VertexView& vertices);

/// None if the cells form more than `budget` runs. Where parts touch at corners, which are no
/// extreme vertices, every path has more to do, and the budget grows to match.
std::optional<Components> components(const VertexView& vertices, Connectivity connectivity,
                                     int threads, std::size_t budget);
std::optional<LabelledRuns> label_runs(const VertexView& vertices, Connectivity connectivity,
                                       std::size_t budget);

/// For three or more dimensions, and for two.
Boundary boundary(const VertexView& vertices, int threads);
Boundary planar_boundary(const VertexView& vertices, int threads);

}  // namespace ndevm::detail::dense
