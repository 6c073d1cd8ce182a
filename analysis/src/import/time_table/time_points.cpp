#include "time_points.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/csv.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "sized_names.hpp"

namespace ndevm::analysis {
namespace {

using UnitFactor = std::optional<double> (*)(std::string_view);

constexpr std::string_view time_words =
    "t time runtime duration elapsed latency wall real cpu mean median avg average min max";

/// Marks the units of times and of rates alike.
std::optional<double> time_or_rate_unit(std::string_view name) {
  const auto rate = rate_unit(name);
  return time_unit(rate ? rate->time : name);
}

bool is_time_unit(std::string_view name) { return time_unit(name).has_value(); }

std::string_view header_of(const TextTable& table, std::size_t column) {
  return table.header().empty() ? std::string_view() : table.header()[column];
}

/// The first column of one of the space-separated names, ignoring case and punctuation.
std::optional<std::size_t> column_among(const TextTable& table, std::string_view keys) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    if (is_one_of(column_key(table.header()[column]), keys)) return column;
  }
  return std::nullopt;
}

/// The rate that a column's name states, spelled as a unit: "OPS (Kops/s)" gives Kops/s, and
/// bytes_per_second gives bytes/second. Empty if it states none.
std::string rate_in_name(std::string_view name) {
  std::string spelled(name);
  std::ranges::replace_if(
      spelled, [](char c) { return std::string_view("_()[],").find(c) != std::string_view::npos; },
      ' ');
  for (const std::string_view per : {" per ", " / "}) {
    const std::size_t at = lower_case(spelled).find(per);
    if (at != std::string::npos) spelled.replace(at, per.size(), "/");
  }
  std::string_view rest = spelled;
  for (const std::string& word :
       take_csv_record(rest, ' ', CsvQuotes::are_text).value_or(std::vector<std::string>())) {
    // Physicists write a unit so: time/ms.
    const std::string counted = word.substr(0, word.find('/'));
    if (rate_unit(word) && !counted.empty() && !has_word(counted, time_words)) return word;
  }
  return "";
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
  auto x = given_or_usual(table, options.x, {"extreme_vertices", "x", "sweep", "size"});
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
  PointReader(const TextTable& table, const TimeOptions& options)
      : table_(table), options_(options) {
    std::tie(x_, t_) = size_and_time_columns(table, options);
    read_ = {.x_name = table.column_name(x_), .t_name = table.column_name(t_), .spent = {t_}};
    for (std::size_t row = 0; row < table.rows(); ++row) read_.points.push_back({row});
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
    if (!doubtful.empty()) {
      refuse("{}: more than one number varies in {}; put * for the size, as in --where {}",
             table_.file(), read_.x_name, shell_word(table_.flag_name(x_) + "=" + doubtful));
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
    if (const auto own = own_unit_column(t_, time_or_rate_unit)) return own;
    const std::string_view name = header_of(table_, t_);
    if (std::ranges::any_of(name_words(name), [](const std::string& word) {
          return word != "min" && time_unit(word);
        })) {
      return std::nullopt;
    }
    for (std::size_t column = 0; column < table_.columns(); ++column) {
      if (column == t_ || !holds_units(column, time_or_rate_unit)) continue;
      const std::set<std::string_view> cells = values_of(column);
      const bool is_named = has_word(header_of(table_, column), "unit units");
      if (is_named && (has_word(name, time_words) || has_word(name, "score value"))) return column;
      const auto is_unit = [](std::string_view cell) {
        return time_or_rate_unit(cell).has_value();
      };
      if ((is_named || std::ranges::all_of(cells, is_unit)) &&
          (cells.size() > 1 || !std::ranges::all_of(cells, is_time_unit)) &&
          !is_google_benchmarks()) {
        refuse("{}: {} holds units that may be those of {}; give --unit {} or --unit none",
               table_.file(), table_.column_name(column), read_.t_name,
               shell_word(table_.flag_name(column)));
      }
    }
    return std::nullopt;
  }

  /// Its figures are for one call, and its time_unit is not that of its counters.
  [[nodiscard]] bool is_google_benchmarks() const {
    return column_among(table_, "timeunit") && column_among(table_, "realtime");
  }

  [[noreturn]] void refuse_rate(const std::string& place, std::string_view rate) const {
    refuse(
        "{}: {} is a rate, and gives no time for a call; choose a time with --t, or fit the "
        "numbers as they stand with --unit none",
        place, excerpt(rate));
  }

  /// Gives each point's unit, after turning a rate of calls into the time of one.
  std::vector<std::string> turn_rates_into_times() {
    const auto column = time_unit_column();
    if (column) read_.spent.push_back(*column);
    const bool as_it_stands = options_.unit == "none";
    const std::string heading = as_it_stands ? "" : table_.heading(t_);
    const std::string named_rate = rate_in_name(heading);
    const bool is_named_like_rate = column_key(heading) == "ops" ||
                                    (has_word(heading,
                                              "throughput thrpt bandwidth speed rate fps qps rps "
                                              "tps iops hz flops mflops gflops mbps gbps") &&
                                     !is_named_like_times(heading));
    std::vector<std::string> units;
    for (TimePoint& point : read_.points) {
      std::string& unit = units.emplace_back(unit_of(point, t_, column));
      if (point.x <= 0 || point.t <= 0 || as_it_stands) continue;
      if (unit.empty()) unit = named_rate;
      if (unit.empty() && is_named_like_rate) refuse_rate(table_.file(), heading);
      const auto rate = rate_unit(unit);
      if (!rate) continue;
      if (!rate->calls) refuse_rate(table_.place(point.row), unit);
      point.t = 1 / (point.t * *rate->calls);
      unit = std::string(rate->time);
      has_rates_ = true;
    }
    if (has_rates_) read_.t_name = "1 / " + read_.t_name;
    return units;
  }

  /// Brings the times to the smallest of their units.
  void unify_times() {
    const std::vector<std::string> unit_of_row = turn_rates_into_times();
    std::set<std::string_view> units;
    for (const TimePoint& point : read_.points) {
      if (point.x > 0 && point.t > 0) units.insert(unit_of_row[point.row]);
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
      const std::string& unit = unit_of_row[point.row];
      const auto own = factor(unit);
      if (!own) {
        refuse("{}: {} has {}, which cannot be converted to the {} of other rows",
               table_.place(point.row), read_.t_name,
               unit.empty() ? "no unit" : "the unit " + excerpt(unit), excerpt(read_.unit));
      }
      point.t *= *own / factor(read_.unit).value_or(1);
    }
  }

  /// Beside a count of calls that varies, a time may be that of one call or of them all. Only its
  /// name, or a known tool's table, says which.
  [[nodiscard]] std::optional<std::size_t> batch_column() const {
    if (options_.per == "none") return std::nullopt;
    if (!options_.per.empty()) return table_.column(options_.per);
    const std::string_view name = header_of(table_, t_);
    if (column_key(name) == "samplemeasuredvalue") {
      const auto count = column_among(table_, "iterationcount");
      return count == x_ ? std::nullopt : count;
    }
    if (has_word(name, "per op mean median avg average min max") || has_rates_ ||
        read_.unit.find('/') != std::string::npos || is_google_benchmarks() ||
        (column_among(table_, "inputdigest") && column_among(table_, "workload"))) {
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
      refuse("{}: {} varies; give --per {} if {} is the total of a batch, or else --per none",
             table_.file(), table_.column_name(column), shell_word(table_.flag_name(column)),
             read_.t_name);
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
  bool has_rates_ = false;
  TimePoints read_;
};

}  // namespace

TimePoints read_time_points(const TextTable& table, const TimeOptions& options) {
  return PointReader(table, options).read();
}

std::string_view row_name(const TextTable& table, std::size_t row, std::size_t column) {
  std::string_view name = table.cell(row, column);
  if (column == 0) name.remove_suffix(statistic_ending(table, row).size());
  return name;
}

std::vector<std::string_view> point_names(const TextTable& table,
                                          const std::vector<TimePoint>& points,
                                          std::size_t column) {
  std::vector<std::string_view> names;
  names.reserve(points.size());
  for (const TimePoint& point : points) names.push_back(row_name(table, point.row, column));
  return names;
}

}  // namespace ndevm::analysis
