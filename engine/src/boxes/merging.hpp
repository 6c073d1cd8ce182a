// The CUDB with its adjacency, built while merging, for shapes whose corners fit a word.
#pragma once

#include "boxes/linked_boxes.hpp"

namespace ndevm::detail {

/// Whether a word holds a corner's coordinates with a spare bit for each, and there are two or
/// more.
bool corners_fit_words(const Frame& frame);

/// None if the sections change so little that it is better made by changes.
std::optional<LinkedBoxes> cudb_by_merging(const VertexView& vertices, const BoxJob& job);

}  // namespace ndevm::detail
