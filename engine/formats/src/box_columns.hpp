// Which columns of a table hold a box's corners.
#pragma once

#include <vector>

#include "ndevm/formats/read.hpp"
#include "ndevm/formats/table.hpp"

namespace ndevm::formats {

struct AxisColumns {
  std::size_t low;
  std::size_t high;
  /// The second column is a width rather than an end.
  bool high_is_size = false;
};

/// By the header's names; empty if they say nothing of corners. Throws if they say it in part.
std::vector<AxisColumns> named_box_columns(const Table& table);

}  // namespace ndevm::formats
