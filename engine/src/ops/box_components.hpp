// Components from labelled boxes.
#pragma once

#include <optional>

#include "ndevm/components.hpp"
#include "ndevm/decomposition.hpp"

namespace ndevm::detail {

/// Disjoint boxes unite by XOR of their corners. A label with no box gets no vertices.
Components unite_by_label(const Frame& frame, const BoxList& boxes, const BoxLabels& found);

/// Labels the graph of the shape's boxes, where that is quicker than the partition, and else gives
/// none. A leaf for labelling has two spare layers on each axis, which in eight dimensions are
/// nearly all of it.
std::optional<Components> components_by_boxes(const Shape& shape, Connectivity connectivity,
                                              int threads);

}  // namespace ndevm::detail
