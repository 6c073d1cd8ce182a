// Quick proofs that there is nothing to label. They look at corners alone, which in many dimensions
// is far quicker than labelling, since that has to cover all space. In few dimensions they are not
// tried, and give false.
#pragma once

#include "ndevm/vertices.hpp"

namespace ndevm::detail {

/// Each component has a filled cell with no filled neighbour under it. True if there is just one.
bool is_plainly_one_piece(const VertexView& vertices);

/// Each hole has an empty cell with filled neighbours under it on all axes. True if there is none.
bool plainly_has_no_hole(const VertexView& vertices);

}  // namespace ndevm::detail
