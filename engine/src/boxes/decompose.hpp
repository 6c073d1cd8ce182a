// The two ways to a decomposition in the natural axis order. They give the same boxes.
#pragma once

#include <algorithm>

#include "boxes/linked_boxes.hpp"
#include "core/limits.hpp"
#include "ndevm/decomposition.hpp"

namespace ndevm::detail {

/// Section by section, unless that proves too costly. It ignores the job's connectivity.
BoxList decompose_in_natural_order(const VertexView& vertices, const BoxJob& job);

/// Redoes at each couplet only the boxes that touch it. For two or more dimensions.
BoxList cudb_by_changes(const VertexView& vertices, const BoxJob& job = {BoxModel::cudb});

constexpr std::size_t bytes_of_box(int dimension) { return 2 * sizeof(Coord) * dimension; }

/// Throws std::length_error if so many boxes do not fit in memory.
inline void check_box_count(std::size_t boxes, int dimension) {
  check_result_size(boxes, bytes_of_box(dimension), Counted::boxes);
}

/// Makes room for more boxes, or refuses them. Growing holds the boxes twice for a moment.
inline void make_room_for_boxes(std::vector<Coord>& corners, std::size_t more, int dimension) {
  const std::size_t needed = corners.size() + more * 2 * dimension;
  if (needed <= corners.capacity()) return;
  check_box_count(needed / dimension, dimension);
  corners.reserve(std::max(needed, 2 * corners.capacity()));
}

}  // namespace ndevm::detail
