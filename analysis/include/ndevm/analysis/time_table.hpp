// Sizes and times from a table, as benchmark tools write them.
#pragma once

#include <string>
#include <vector>

#include "ndevm/support/table.hpp"

namespace ndevm::analysis {

/// Columns are given by name or by position from 1, and found by their names when empty.
struct TimeOptions {
  std::string x;
  std::string t;
  /// The column of the times' units, or "none".
  std::string unit;
  /// The column that counts the calls which a time is the total of, or "none".
  std::string per;
  /// Each is COLUMN=VALUE.
  std::vector<std::string> where;
  std::vector<std::string> by;
  /// Pools the rows of a group, though they are of several series.
  bool all_rows = false;
};

/// A row without a usable size or time has a zero there.
struct TimeGroup {
  std::string name;
  std::vector<double> x;
  std::vector<double> t;
};

struct TimeTable {
  /// What was read, for people: "n", "sample_measured_value / iteration_count".
  std::string x_name;
  std::string t_name;
  /// Of all the times, where the cells or a column state it.
  std::string unit;
  /// In the order of their first rows.
  std::vector<TimeGroup> groups;
  /// The columns that tell the groups apart: those asked for, or else those of evident series. With
  /// none, all rows are one group.
  std::vector<std::string> by;
};

/// Throws InputError.
TimeTable read_times(TextTable table, const TimeOptions& options);

}  // namespace ndevm::analysis
