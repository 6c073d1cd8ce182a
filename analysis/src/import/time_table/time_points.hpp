// The size and the time of each row of a table, in one unit and for one call.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ndevm/analysis/time_table.hpp"

namespace ndevm::analysis {

struct TimePoint {
  std::size_t row = 0;
  /// Zero where there is none, or where the row is no measurement.
  double x = 0;
  double t = 0;
};

struct TimePoints {
  std::vector<TimePoint> points;
  std::string x_name;
  std::string t_name;
  std::string unit;
  /// The columns of numbers and units that went into the points.
  std::vector<std::size_t> spent;
};

TimePoints read_time_points(const TextTable& table, const TimeOptions& options);

/// A cell, without the "_mean" or "_BigO" of Google Benchmark's statistics.
std::string_view row_name(const TextTable& table, std::size_t row, std::size_t column);
std::vector<std::string_view> point_names(const TextTable& table,
                                          const std::vector<TimePoint>& points, std::size_t column);

}  // namespace ndevm::analysis
