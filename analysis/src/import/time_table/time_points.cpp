#include "time_points.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "sized_names.hpp"

namespace ndevm::analysis {
namespace {

using UnitFactor = std::optional<double> (*)(std::string_view);

bool is_time_unit(std::string_view name) { return time_unit(name).has_value(); }

std::string_view header_of(const TextTable& table, std::size_t column) {
  return table.header().empty() ? std::string_view() : table.header()[column];
}

bool is_named_like_times(std::string_view name) {
  return has_word(name, "time times runtime duration elapsed latency seconds secs sec ms us ns");
}

/// A column with a value is preferred.
std::optional<std::size_t> given_or_usual(const TextTable& table, const std::string& given,
                                          std::initializer_list<const char*> usual) {
  if (!given.empty()) return table.column(given);
  std::optional<std::size_t> empty_column;
  for (const char* name : usual) {
    const auto column = table.find_column(name);
    for (std::size_t row = 0; column && row < table.rows(); ++row) {
      if (!table.cell(row, *column).empty()) return column;
    }
    if (!empty_column) empty_column = column;
  }
  return empty_column;
}

std::pair<std::size_t, std::size_t> size_and_time_columns(const TextTable& table,
                                                          const TimeOptions& options) {
  auto x = given_or_usual(table, options.x, {"extreme_vertices", "x", "sweep"});
  auto t = given_or_usual(table, options.t, {"time_ns", "t", "time"});
  if (table.columns() == 2) {
    if (!x && !t && is_named_like_times(header_of(table, 0)) &&
        !is_named_like_times(header_of(table, 1)))
      t = 0;
    if (!x) x = t ? 1 - *t : 0;
    if (!t) t = 1 - *x;
  }
  if (!x || !t) {
    refuse("{}: name the columns of size and time with --x and --t (columns: {})", table.file(),
           table.header().empty() ? fmt::format("1 to {}", table.columns())
                                  : fmt::to_string(fmt::join(table.header(), ", ")));
  }
  return {*x, *t};
}

/// The "_mean" of BM_Sort/8_mean, if the table is Google Benchmark's.
std::string_view statistic_ending(const TextTable& table, std::size_t row) {
  const auto& header = table.header();
  if (header.size() < 3 || header[0] != "name" || header[2] != "real_time") return {};
  for (const std::string_view ending : {"_mean", "_median", "_stddev", "_cv", "_BigO", "_RMS"}) {
    if (table.cell(row, 0).ends_with(ending)) return ending;
  }
  return {};
}

/// Failed samples and statistics are no measurements, but a mean stands in for absent repetitions.
std::vector<bool> find_measurements(const TextTable& table, const std::vector<TimePoint>& points) {
  const auto status = table.find_column("status");
  const std::vector<std::string_view> names = point_names(table, points, 0);
  std::set<std::string_view> measured;
  for (std::size_t at = 0; at < points.size(); ++at) {
    if (statistic_ending(table, points[at].row).empty()) measured.insert(names[at]);
  }
  std::vector<bool> kept(points.size());
  for (std::size_t at = 0; at < points.size(); ++at) {
    const std::string_view ending = statistic_ending(table, points[at].row);
    kept[at] =
        (ending.empty() || (ending == "_mean" && !measured.contains(names[at]))) &&
        !(status && is_one_of(table.cell(points[at].row, *status), "wrong timeout crash skipped"));
  }
  return kept;
}

class PointReader {
 public:
  PointReader(const TextTable& table, const std::vector<std::size_t>& rows,
              const TimeOptions& options)
      : table_(table), options_(options) {
    std::tie(x_, t_) = size_and_time_columns(table, options);
    read_ = {.x_name = table.column_name(x_), .t_name = table.column_name(t_), .spent = {t_}};
    for (const std::size_t row : rows) read_.points.push_back({row});
  }

  TimePoints read() {
    if (!read_sizes_from_names()) read_sizes();
    const std::vector<bool> measured = find_measurements(table_, read_.points);
    for (std::size_t at = 0; at < measured.size(); ++at) {
      TimePoint& point = read_.points[at];
      if (measured[at]) point.t = table_.number_before_unit(point.row, t_).value_or(0);
    }
    unify_times();
    divide_totals();
    return std::move(read_);
  }

 private:
  void warn(const std::string& message) const {
    if (options_.warn) options_.warn(table_.file() + ": " + message);
  }

  /// The different cells of a column, in the rows that have a size and a time.
  [[nodiscard]] std::set<std::string_view> values_of(std::size_t column) const {
    std::set<std::string_view> values;
    for (const TimePoint& point : read_.points) {
      if (point.x > 0 && point.t > 0) values.insert(table_.cell(point.row, column));
    }
    return values;
  }

  [[nodiscard]] bool holds_units(std::size_t column, UnitFactor factor) const {
    return column < table_.columns() &&
           std::ranges::any_of(read_.points, [&](const TimePoint& point) {
             return factor(table_.cell(point.row, column)).has_value();
           });
  }

  /// Named for a column, as size_unit is for size, or straight after it and named "unit" or
  /// nothing.
  [[nodiscard]] std::optional<std::size_t> own_unit_column(std::size_t of,
                                                           UnitFactor factor) const {
    const std::string key = column_key(header_of(table_, of));
    auto column = column_among(table_, fmt::format("{0}unit {0}units unit{0}", key));
    if (column && !key.empty() && holds_units(*column, factor)) return column;
    if (!holds_units(of + 1, factor)) return std::nullopt;
    const std::string next = column_key(header_of(table_, of + 1));
    if (next.empty() || next.starts_with("unit")) return of + 1;
    return std::nullopt;
  }

  bool read_sizes_from_names() {
    const std::vector<std::string_view> names = point_names(table_, read_.points, x_);
    const auto is_name = [](std::string_view cell) {
      return !looks_measured(cell) && !is_missing_value(cell) &&
             std::ranges::any_of(lower_case(cell), [](char c) { return c >= 'a' && c <= 'z'; });
    };
    if (std::ranges::count_if(names, is_name) <= std::ranges::count_if(names, looks_measured))
      return false;
    const auto [sizes, doubtful] = sizes_in_names(names);
    if (std::ranges::count(sizes, 0) == std::ssize(sizes)) return false;
    for (std::size_t at = 0; at < sizes.size(); ++at) read_.points[at].x = sizes[at];
    if (doubtful) {
      warn(fmt::format("more than one number varies in {}; the size of {} was taken as {}",
                       read_.x_name, excerpt(names[*doubtful]), sizes[*doubtful]));
    }
    read_.x_name = "the number in " + read_.x_name;
    return true;
  }

  void read_sizes() {
    read_.spent.push_back(x_);
    const auto unit_column = own_unit_column(x_, size_unit);
    if (unit_column) read_.spent.push_back(*unit_column);
    std::set<std::string_view> units;
    for (TimePoint& point : read_.points) {
      point.x = table_.number_before_unit(point.row, x_).value_or(0);
      if (point.x > 0) units.insert(unit_of(point, x_, unit_column));
    }
    // A column that repeats one unit leaves the numbers as they are.
    if (units.size() < 2 && unit_column) return;
    for (TimePoint& point : read_.points) {
      const std::string_view unit = unit_of(point, x_, unit_column);
      if (point.x <= 0 || unit.empty()) continue;
      const auto factor = size_unit(unit);
      if (!factor) refuse("{}: {} is no unit of size", table_.place(point.row), excerpt(unit));
      point.x *= *factor;
    }
  }

  [[nodiscard]] std::string_view unit_of(const TimePoint& point, std::size_t column,
                                         std::optional<std::size_t> unit_column) const {
    const std::string_view own = split_unit(table_.cell(point.row, column)).unit;
    return own.empty() && unit_column ? table_.cell(point.row, *unit_column) : own;
  }

  /// A table's one column of units does not apply to its counters, nor to "time_ns".
  [[nodiscard]] std::optional<std::size_t> time_unit_column() const {
    if (options_.unit == "none") return std::nullopt;
    if (!options_.unit.empty()) return table_.column(options_.unit);
    if (const auto own = own_unit_column(t_, time_unit)) return own;
    const std::string_view name = header_of(table_, t_);
    if (std::ranges::any_of(name_words(name), [](const std::string& word) {
          return word != "min" && time_unit(word);
        })) {
      return std::nullopt;
    }
    for (std::size_t column = 0; column < table_.columns(); ++column) {
      const std::set<std::string_view> cells = values_of(column);
      const bool is_named = has_word(header_of(table_, column), "unit units");
      if (column == t_ || !holds_units(column, time_unit) ||
          !(is_named || std::ranges::all_of(cells, is_time_unit))) {
        continue;
      }
      if (is_named && has_word(name,
                               "t time runtime duration elapsed latency wall real cpu mean median "
                               "avg average min max score value")) {
        return column;
      }
      if (cells.size() > 1) {
        warn(
            fmt::format("{} holds several units, and {} was read without them; --unit {} applies "
                        "them, and --unit none confirms this",
                        table_.column_name(column), read_.t_name, column + 1));
      }
    }
    return std::nullopt;
  }

  /// Brings the times to the smallest of their units.
  void unify_times() {
    const auto column = time_unit_column();
    if (column) read_.spent.push_back(*column);
    std::set<std::string_view> units;
    for (const TimePoint& point : read_.points) {
      if (point.x > 0 && point.t > 0) units.insert(unit_of(point, t_, column));
    }
    if (units.size() < 2) {
      if (!units.empty()) read_.unit = *units.begin();
      return;
    }
    // Memory is fitted like time.
    const UnitFactor factor = std::ranges::any_of(units, is_time_unit) ? time_unit : size_unit;
    read_.unit = *std::ranges::min_element(
        units, {}, [&](std::string_view unit) { return factor(unit).value_or(HUGE_VAL); });
    for (TimePoint& point : read_.points) {
      if (point.x <= 0 || point.t <= 0) continue;
      const std::string_view unit = unit_of(point, t_, column);
      const auto own = factor(unit);
      if (!own) {
        refuse("{}: {} has {}, which cannot be converted to the {} of other rows",
               table_.place(point.row), read_.t_name,
               unit.empty() ? "no unit" : "the unit " + excerpt(unit), excerpt(read_.unit));
      }
      point.t *= *own / factor(read_.unit).value_or(1);
    }
  }

  /// The name of the times tells a batch's total from the time of one call; else there is a doubt.
  [[nodiscard]] std::optional<std::size_t> batch_column() const {
    if (options_.per == "none") return std::nullopt;
    if (!options_.per.empty()) return table_.column(options_.per);
    const std::string_view name = header_of(table_, t_);
    if (column_key(name) == "samplemeasuredvalue") {
      const auto count = column_among(table_, "iterationcount");
      return count == x_ ? std::nullopt : count;
    }
    if (has_word(name, "per op mean median avg average min max") ||
        (is_one_of(name, "real_time cpu_time") && column_among(table_, "timeunit")) ||
        (column_among(table_, "extremevertices") && column_among(table_, "workload"))) {
      return std::nullopt;
    }
    for (std::size_t column = 0; column < table_.header().size(); ++column) {
      const std::string& count = table_.header()[column];
      const bool is_count =
          has_word(count,
                   "iterations iters loops calls reps repetitions repeats runs ops invocations") ||
          is_one_of(column_key(count),
                    "iterationcount itercount loopcount callcount niter numiter nloops nruns "
                    "number batch batchsize");
      if (!is_count || column == x_ || column == t_ || values_of(column).size() < 2) continue;
      const std::string flag = "--per " + shell_word(table_.column_name(column));
      if (has_word(name, "total sum batch") && !has_word(count, "batch")) {
        warn(fmt::format("{} was taken as a total, as with {}; --per none reads it as it stands",
                         read_.t_name, flag));
        return column;
      }
      warn(fmt::format("{} varies; give {} if {} is the total of a batch, or else --per none",
                       table_.column_name(column), flag, read_.t_name));
      break;
    }
    return std::nullopt;
  }

  void divide_totals() {
    const auto column = batch_column();
    if (!column) return;
    read_.spent.push_back(*column);
    read_.t_name += " / " + table_.column_name(*column);
    for (TimePoint& point : read_.points) {
      if (point.t <= 0) continue;
      const double calls = table_.number(point.row, *column).value_or(0);
      point.t = calls > 0 ? point.t / calls : 0;
    }
  }

  const TextTable& table_;
  const TimeOptions& options_;
  std::size_t x_ = 0;
  std::size_t t_ = 0;
  TimePoints read_;
};

}  // namespace

TimePoints read_time_points(const TextTable& table, const std::vector<std::size_t>& rows,
                            const TimeOptions& options) {
  return PointReader(table, rows, options).read();
}

std::vector<std::string_view> point_names(const TextTable& table,
                                          const std::vector<TimePoint>& points,
                                          std::size_t column) {
  std::vector<std::string_view> names;
  names.reserve(points.size());
  for (const TimePoint& point : points) {
    names.push_back(table.cell(point.row, column));
    if (column == 0) names.back().remove_suffix(statistic_ending(table, point.row).size());
  }
  return names;
}

std::optional<std::size_t> column_among(const TextTable& table, std::string_view keys) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    if (is_one_of(column_key(table.header()[column]), keys)) return column;
  }
  return std::nullopt;
}

}  // namespace ndevm::analysis
