// The two ways to a decomposition in the natural axis order. They give the same boxes.
#pragma once

#include "ndevm/decomposition.hpp"

namespace ndevm::detail {

/// Section by section, unless that proves too costly.
BoxList decompose_in_natural_order(const VertexView& vertices, BoxModel model);

/// Redoes at each couplet only the boxes that touch it. For two or more dimensions.
BoxList cudb_by_changes(const VertexView& vertices);

}  // namespace ndevm::detail
