// Decomposing on several threads: a shape is cut across its first axis. Each part also holds the
// slab under it, whose boxes are those that the part before leaves open.
#pragma once

#include "boxes/linked_boxes.hpp"

namespace ndevm::detail {

/// The result of `linked_boxes`, but for the order of the links. For two or more dimensions.
LinkedBoxes linked_boxes_in_parts(const VertexView& vertices, BoxJob job, int threads);

}  // namespace ndevm::detail
