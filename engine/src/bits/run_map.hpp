#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// How much room past their end the labels of a `RunMap` have, for vector loads.
inline constexpr std::size_t label_slack = 16;

/// Which labelled run each filled cell lies in: the last that starts at or under it, in the row of
/// runs that holds its row. It points into a labeller.
struct RunMap {
  /// Where the row of runs starts, for the row of cells with these coordinates.
  [[nodiscard]] Key row_start(const std::array<Key, max_dimension>& at) const {
    Key start = 0;
    for (int axis = 0; axis < row_axis; ++axis) start += (at[axis] >> halving) * strides[axis];
    return start;
  }
  [[nodiscard]] std::uint32_t label_at(Key position) const {
    return labels[runs.up_to(position) - 1];
  }

  BitRanks::Reader runs{};
  std::span<std::uint32_t> labels;
  std::size_t component_count = 0;
  int row_axis = 0;
  std::array<Key, max_dimension> strides{};
  /// 1 if a row of runs holds two rows of cells on each axis, and else 0.
  int halving = 0;
};

}  // namespace ndevm::detail
