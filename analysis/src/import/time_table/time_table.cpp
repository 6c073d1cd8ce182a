// Chooses the rows of a table of times, and sorts them into series.
#include "ndevm/analysis/time_table.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "sized_names.hpp"
#include "time_points.hpp"

namespace ndevm::analysis {
namespace {

using TimePointList = std::vector<TimePoint>;

struct TimeSeries {
  std::vector<std::string> name;
  TimePointList points;
};

/// Stands for a column that numbers the tables under a repeated header, from 1.
constexpr std::size_t table_number = SIZE_MAX;

/// What a column calls each point's series.
std::vector<std::string> series_names(const TextTable& table, const TimePointList& points,
                                      std::size_t column) {
  if (column == table_number) {
    std::vector<std::string> numbers;
    for (const TimePoint& point : points)
      numbers.push_back(std::to_string(table.part_of(point.row) + 1));
    return numbers;
  }
  std::vector<double> sizes(points.size());
  std::ranges::transform(points, sizes.begin(), &TimePoint::x);
  return names_without_sizes(point_names(table, points, column), sizes);
}

/// Whether a name is the pattern with a size for its *.
bool fills_in_size(std::string_view name, std::string_view pattern) {
  const std::size_t star = pattern.find('*');
  return star != std::string_view::npos && name.size() >= pattern.size() &&
         name.starts_with(pattern.substr(0, star)) && name.ends_with(pattern.substr(star + 1)) &&
         looks_measured(name.substr(star, name.size() - pattern.size() + 1));
}

/// A value is a whole cell, perhaps with * for the size, or else the name of a series.
void keep_chosen_rows(TextTable& table, const TimeOptions& options) {
  std::vector<std::string> of_series;
  for (const std::string& typed : options.where) {
    const auto condition = table.condition(typed);
    const auto is_chosen = [&](std::size_t row) {
      const auto& [column, value] = condition;
      return table.holds(row, column, value) || fills_in_size(row_name(table, row, column), value);
    };
    bool has_row = false;
    for (std::size_t row = 0; row < table.rows() && !has_row; ++row) has_row = is_chosen(row);
    if (has_row) {
      table.keep_rows(is_chosen);
    } else {
      of_series.push_back(typed);
    }
  }
  for (const std::string& typed : of_series) {
    const auto condition = table.condition(typed);
    const std::vector<std::string> names =
        series_names(table, read_time_points(table, options).points, condition.first);
    table.keep_rows([&](std::size_t row) { return names[row] == condition.second; });
    if (table.rows() == 0) refuse("{}: no row has {}", table.file(), typed);
  }
}

std::vector<TimeSeries> split_series(const TextTable& table, const TimePointList& points,
                                     const std::vector<std::size_t>& columns) {
  std::vector<std::vector<std::string>> names(points.size());
  for (const std::size_t column : columns) {
    std::vector<std::string> own = series_names(table, points, column);
    for (std::size_t at = 0; at < points.size(); ++at) names[at].push_back(std::move(own[at]));
  }
  std::vector<TimeSeries> all;
  std::map<std::vector<std::string>, std::size_t> places;
  for (std::size_t at = 0; at < points.size(); ++at) {
    const auto [place, is_new] = places.try_emplace(names[at], all.size());
    if (is_new) all.push_back({names[at]});
    all[place->second].points.push_back(points[at]);
  }
  return all;
}

std::size_t count_sizes(const TimePointList& points) {
  std::set<double> sizes;
  for (const TimePoint& point : points) sizes.insert(point.x);
  return sizes.size();
}

/// Whether a column's values are series, each at several sizes, rather than ids or measurements.
/// Numbers must also be named like a setting, or share their sizes and not be mere repetitions.
bool tells_series_apart(const TextTable& table, TimePointList points, std::size_t column) {
  std::erase_if(points, [](const TimePoint& point) { return point.x <= 0 || point.t <= 0; });
  const std::vector<TimeSeries> parts = split_series(table, points, {column});
  if (parts.size() < 2) return false;
  std::size_t in_series = 0;
  std::size_t sizes = 0;
  for (const TimeSeries& part : parts) {
    const std::size_t own = count_sizes(part.points);
    if (own > 1) in_series += part.points.size();
    sizes += own;
  }
  if (!std::ranges::all_of(parts, [](const TimeSeries& part) {
        return looks_measured(part.name[0]) || is_missing_value(part.name[0]);
      })) {
    return 2 * in_series >= points.size();
  }
  const std::string name = table.column_name(column);
  if (has_word(
          name,
          "parameter param threads nthreads workers jobs procs cores cpus version dimension dim")) {
    return 2 * in_series >= points.size();
  }
  const bool is_outcome =
      has_word(name,
               "run rep repeat repetition replicate trial seed sample index iteration iter round "
               "time mean median stddev error user system min max");
  return !is_outcome && in_series == points.size() && 2 * sizes >= 3 * count_sizes(points);
}

/// A run's samples.csv holds many series, however few their points.
bool mixes_runs(const TextTable& table, const TimeSeries& group, std::size_t column) {
  return is_one_of(column_key(table.column_name(column)), "workload label") &&
         split_series(table, group.points, {column}).size() > 1;
}

void refuse_mixed_machines(const TextTable& table, const std::vector<TimeSeries>& groups) {
  const auto column = table.find_column("machine");
  if (!column) return;
  for (const TimeSeries& group : groups) {
    const std::vector<TimeSeries> parts = split_series(table, group.points, {*column});
    if (parts.size() < 2) continue;
    refuse(
        "{}: the rows{} are of {} machines; choose one with --where machine={}, or give --by "
        "machine",
        table.file(),
        group.name.empty() ? "" : " of " + excerpt(fmt::to_string(fmt::join(group.name, ", "))),
        parts.size(), excerpt(parts[0].name[0]));
  }
}

/// `by`, and each further column that splits a group which the earlier ones leave.
std::vector<std::size_t> columns_of_series(const TextTable& table, const TimePoints& read,
                                           std::vector<std::size_t> by) {
  std::vector<TimeSeries> groups = split_series(table, read.points, by);
  for (std::size_t column = 0; column < table.columns(); ++column) {
    if (std::ranges::count(read.spent, column) + std::ranges::count(by, column) != 0) continue;
    // In a run's samples.csv, one series may take several of the engine's paths.
    if (table.column_name(column) == "path" && table.find_column("input_digest")) continue;
    if (std::ranges::none_of(groups, [&](const TimeSeries& group) {
          return mixes_runs(table, group, column) ||
                 tells_series_apart(table, group.points, column);
        })) {
      continue;
    }
    by.push_back(column);
    groups = split_series(table, read.points, by);
  }
  return by;
}

/// A name at one size only, such as "Quick" among rows of "quick", may be a series or a slip.
void refuse_stray_names(const TextTable& table, std::vector<TimeSeries> all,
                        const std::vector<std::string>& by) {
  for (TimeSeries& series : all) {
    std::erase_if(series.points,
                  [](const TimePoint& point) { return point.x <= 0 || point.t <= 0; });
    if (count_sizes(series.points) != 1) continue;
    refuse("{}: {} has one size only; fit the series apart with --by {}, or as one with --all-rows",
           table.place(series.points[0].row), excerpt(fmt::to_string(fmt::join(series.name, ", "))),
           fmt::join(by, " --by "));
  }
}

std::vector<TimeGroup> as_groups(const std::vector<TimeSeries>& all) {
  std::vector<TimeGroup> groups;
  for (const TimeSeries& series : all) {
    TimeGroup& group = groups.emplace_back();
    group.name = fmt::to_string(fmt::join(series.name, ", "));
    for (const TimePoint& point : series.points) {
      group.x.push_back(point.x);
      group.t.push_back(point.t);
    }
  }
  if (groups.empty()) groups.emplace_back();
  return groups;
}

}  // namespace

TimeTable read_times(TextTable table, const TimeOptions& options) {
  if (table.rows() == 0) refuse("{}: there is no row of numbers", table.file());
  table.require_plain_first_row();
  keep_chosen_rows(table, options);
  const TimePoints read = read_time_points(table, options);
  TimeTable times{
      .x_name = read.x_name, .t_name = read.t_name, .unit = read.unit, .by = options.by};
  std::vector<std::size_t> by;
  by.reserve(options.by.size());
  for (const std::string& name : options.by) {
    by.push_back(name == "table" && !table.find_column(name) ? table_number : table.column(name));
  }
  refuse_mixed_machines(table, split_series(table, read.points, by));
  if (!options.all_rows) {
    std::vector<std::size_t> needed = columns_of_series(table, read, by);
    for (std::size_t at = by.size(); at < needed.size(); ++at) {
      times.by.push_back(table.flag_name(needed[at]));
    }
    if (!by.empty() && needed != by) {
      refuse("{}: a group holds several series; add --by {}, or pool them with --all-rows",
             table.file(), shell_word(times.by[by.size()]));
    }
    if (needed != by) refuse_stray_names(table, split_series(table, read.points, needed), times.by);
    by = needed;
    needed.push_back(table_number);
    if (split_series(table, read.points, needed).size() >
        split_series(table, read.points, by).size()) {
      refuse(
          "{}: the header is repeated; fit the tables under it apart with --by table, or as one "
          "series with --all-rows",
          table.file());
    }
  }
  times.groups = as_groups(split_series(table, read.points, by));
  return times;
}

}  // namespace ndevm::analysis
