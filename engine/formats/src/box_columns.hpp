// Which columns of a table hold its boxes.
#pragma once

#include <vector>

#include "box_readings.hpp"

namespace ndevm::formats {

/// By the options, else by the header's names, else by position. If that leaves several readings,
/// it throws and names the flags that choose.
std::vector<AxisColumns> choose_box_columns(const TextTable& table, const ReadOptions& options);

/// Whether the axes are named as an array's are, with the row before the column.
bool are_axes_of_an_array(const TextTable& table, const std::vector<AxisColumns>& axes);

}  // namespace ndevm::formats
