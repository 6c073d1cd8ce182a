// Chooses the rows of a table of times, and sorts them into series.
#include "ndevm/analysis/time_table.hpp"

#include <algorithm>
#include <map>
#include <numeric>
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

/// What a column calls each point's series.
std::vector<std::string> series_names(const TextTable& table, const TimePointList& points,
                                      std::size_t column) {
  std::vector<double> sizes(points.size());
  std::ranges::transform(points, sizes.begin(), &TimePoint::x);
  return names_without_sizes(point_names(table, points, column), sizes);
}

/// A value is a whole cell or, where no cell has it, the name of a series.
TimePoints chosen_points(const TextTable& table, const TimeOptions& options) {
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<std::pair<std::size_t, std::string>> of_series;
  for (const std::string& condition : options.where) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos) refuse("--where: {} is not COLUMN=VALUE", excerpt(condition));
    const std::size_t column = table.column(condition.substr(0, equals));
    const std::string value = condition.substr(equals + 1);
    const auto differs = [&](std::size_t row) { return table.cell(row, column) != value; };
    if (std::ranges::all_of(rows, differs)) {
      of_series.emplace_back(column, value);
    } else {
      std::erase_if(rows, differs);
    }
  }
  for (const auto& [column, value] : of_series) {
    TimeOptions quiet = options;
    quiet.warn = nullptr;
    const TimePointList points = read_time_points(table, rows, quiet).points;
    const std::vector<std::string> names = series_names(table, points, column);
    rows.clear();
    for (std::size_t at = 0; at < points.size(); ++at) {
      if (names[at] == value) rows.push_back(points[at].row);
    }
    if (rows.empty())
      refuse("{}: no row has {}={}", table.file(), table.column_name(column), value);
  }
  return read_time_points(table, rows, options);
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
  refuse_mixed_machines(table, groups);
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

/// Each name gains the number of its table, from 1.
std::vector<TimeSeries> split_at_repeated_headers(const TextTable& table,
                                                  const std::vector<TimeSeries>& all) {
  std::vector<TimeSeries> parts;
  for (const TimeSeries& series : all) {
    std::map<std::size_t, TimePointList> in_table;
    for (const TimePoint& point : series.points)
      in_table[table.part_of(point.row)].push_back(point);
    for (auto& [part, points] : in_table) {
      parts.push_back({series.name, std::move(points)});
      parts.back().name.push_back(std::to_string(part + 1));
    }
  }
  return parts;
}

std::string pooled_series_warning(const TextTable& table, const std::vector<TimeSeries>& series,
                                  const std::vector<std::size_t>& columns) {
  std::string flags;
  for (const std::size_t column : columns) {
    const bool is_named = !table.header().empty() && !table.header()[column].empty();
    flags +=
        " --by " + (is_named ? shell_word(table.column_name(column)) : std::to_string(column + 1));
  }
  const auto name_of = [](const TimeSeries& one) {
    return excerpt(fmt::to_string(fmt::join(one.name, ", ")));
  };
  return fmt::format(
      "{}: the rows are of {} series, such as {} and {}, and a fit across series means little; "
      "give{}, or choose one with --where",
      table.file(), series.size(), name_of(series.front()), name_of(series.back()), flags);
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

TimeTable read_times(const TextTable& table, const TimeOptions& options) {
  if (options.warn) std::ranges::for_each(table.warnings(), options.warn);
  std::vector<std::size_t> by;
  by.reserve(options.by.size());
  for (const std::string& name : options.by) by.push_back(table.column(name));
  const TimePoints read = chosen_points(table, options);
  TimeTable times{read.x_name, read.t_name, read.unit,
                  as_groups(split_series(table, read.points, by))};

  const std::vector<std::size_t> needed = columns_of_series(table, read, by);
  const std::vector<TimeSeries> series = split_series(table, read.points, needed);
  const std::vector<TimeSeries> in_tables = split_at_repeated_headers(table, series);
  const bool spans_tables = in_tables.size() > series.size();
  if (needed == by && !spans_tables) return times;
  times.apart = as_groups(spans_tables ? in_tables : series);
  for (const std::size_t column : needed) times.apart_by.push_back(table.column_name(column));
  if (spans_tables) times.apart_by.emplace_back("table");
  if (!options.warn) return times;
  if (needed != by) options.warn(pooled_series_warning(table, series, needed));
  if (spans_tables) {
    options.warn(table.file() +
                 ": the header is repeated, and a fit across the tables under it may mean little; "
                 "give each a file of its own, or delete the repeats if they are one series");
  }
  return times;
}

}  // namespace ndevm::analysis
