// Which columns of a table hold its boxes.
#pragma once

#include <vector>

#include "box_readings.hpp"

namespace ndevm::formats {

/// By the options, else by the header's names, else by position. Warns unless that is the only
/// plausible reading, and throws if there is none or no best one.
std::vector<AxisColumns> choose_box_columns(const TextTable& table, const ReadOptions& options);

}  // namespace ndevm::formats
