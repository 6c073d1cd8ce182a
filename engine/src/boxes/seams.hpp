// Decomposing on several threads: a shape is cut across its first axis, at couplets, where any
// decomposition has a cut or a merge.
#pragma once

#include <vector>

#include "ndevm/decomposition.hpp"

namespace ndevm::detail {

/// The boxes of `decompose_in_natural_order`. For two or more dimensions.
BoxList decompose_in_parts(const VertexView& vertices, BoxModel model, int threads);

}  // namespace ndevm::detail
