// Reads Google Benchmark's JSON and CSV.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "import/benchmark_name.hpp"
#include "import/google_benchmark_fields.hpp"
#include "import/readings.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"

namespace ndevm::analysis {
namespace {

/// One repetition of a benchmark, or a statistic of all.
struct ReportedRow {
  std::string name;       ///< Without the aggregate's.
  std::string aggregate;  ///< Empty for a repetition.
  bool kind_is_stated = false;
  double iterations = 0;
  double real_ns = NAN;
  double cpu_ns = NAN;
  Status status = Status::ok;
  std::string message;
  std::string label;
  std::map<std::string, double> counters;
};

double nanoseconds_in(const std::string& unit, const std::string& place) {
  static const std::map<std::string, double> units = {
      {"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}};
  if (units.contains(unit)) return units.at(unit);
  throw InputError(
      fmt::format("{}: time_unit must be ns, us, ms or s, not {}", place, excerpt(unit)));
}

// These rows hold the tool's own fit over a family, and no time.
bool is_complexity_row(const std::string& name, bool has_iterations) {
  return !has_iterations && (name.ends_with("_BigO") || name.ends_with("_RMS"));
}

double number_or_nan(const Field& field) { return field.json() == "NaN" ? NAN : field.number(); }

std::optional<ReportedRow> reported_row(const Field& field) {
  ReportedRow row{field.require("name").text()};
  if (row.name.empty()) field.require("name").fail("is empty");
  row.iterations = field.number_or("iterations", 0);
  if (is_complexity_row(row.name, row.iterations > 0)) return std::nullopt;
  const auto kind = field.find("run_type");
  row.kind_is_stated = kind.has_value();
  if (kind && kind->choice("run type", {"iteration", "aggregate"}) == "aggregate") {
    const std::size_t suffix = row.name.rfind('_');
    row.aggregate = field.text_or("aggregate_name", row.name.substr(suffix + 1));
    row.name = field.text_or("run_name", row.name.substr(0, suffix));
  }
  const auto is_set = [&](const char* key) {
    const auto flag = field.find(key);
    return flag && flag->flag();
  };
  if (is_set("error_occurred") || is_set("skipped")) {
    row.status = is_set("error_occurred") ? Status::crash : Status::skipped;
    row.message = field.text_or("error_message", field.text_or("skip_message"));
    return row;
  }
  const double unit = nanoseconds_in(field.text_or("time_unit", "ns"), field.path());
  // A tool that mends JSON turns NaN into null.
  if (!field.json().contains("real_time") || field.find("real_time")) {
    row.real_ns = unit * number_or_nan(field.require("real_time"));
  }
  if (const auto cpu = field.find("cpu_time")) row.cpu_ns = unit * number_or_nan(*cpu);
  for (const auto& [key, value] : field.json().items()) {
    if (key == "label" && value.is_string()) row.label = value.get<std::string>();
    if (value.is_number() && !is_google_benchmark_field(key)) {
      row.counters[key] = value.get<double>();
    }
  }
  return row;
}

std::optional<ReportedRow> reported_row(const CsvRow& cells) {
  ReportedRow row{cells.text("name")};
  if (row.name.empty()) throw InputError(cells.place + ": the name is empty");
  row.iterations = cells.number_if_any("iterations").value_or(0);
  if (is_complexity_row(row.name, row.iterations > 0)) return std::nullopt;
  row.message = cells.text("error_message");
  const std::string failed = lower_case(cells.text("error_occurred"));
  const bool is_error = !contains({"", "false", "0"}, failed);
  if (is_error || (!failed.empty() && cells.text("real_time").empty())) {
    row.status = is_error ? Status::crash : Status::skipped;
    return row;
  }
  row.real_ns = cells.number("real_time");
  row.cpu_ns = cells.number("cpu_time");
  const double unit = nanoseconds_in(cells.text("time_unit"), cells.place);
  row.real_ns *= unit;
  row.cpu_ns *= unit;
  row.label = cells.text("label");
  for (const auto& [column, text] : cells.cells) {
    if (column.empty() || column == "label" || is_google_benchmark_field(column)) continue;
    if (const auto value = cells.number_if_any(column)) row.counters[column] = *value;
  }
  return row;
}

// CSV and early JSON mark an aggregate only by a suffix, but BM_mean may be a benchmark. It is an
// aggregate if the suffix follows an argument, or if BM_stddev is there with the same count.
void find_unmarked_aggregates(std::vector<ReportedRow>& rows) {
  std::map<std::string, double> counts;
  for (const ReportedRow& row : rows) counts[row.name] = row.iterations;
  const auto has_count = [&](const std::string& name, double count) {
    return counts.contains(name) && counts.at(name) == count;
  };
  for (ReportedRow& row : rows) {
    if (row.kind_is_stated || row.status != Status::ok || counts.contains(row.name + "_mean")) {
      continue;
    }
    const std::size_t last_part = row.name.rfind('/') + 1;
    for (std::size_t at = row.name.find('_', last_part); at != std::string::npos;
         at = row.name.find('_', at + 1)) {
      const std::string base = row.name.substr(0, at);
      const std::string suffix = row.name.substr(at + 1);
      const bool follows_argument =
          last_part > 0 && contains({"mean", "median", "stddev", "cv"}, suffix) &&
          (base.ends_with("_time") ||
           spelled_number(std::string_view(base).substr(base.find_last_of("/:") + 1)));
      if (follows_argument || (has_count(base + "_mean", row.iterations) &&
                               has_count(base + "_stddev", row.iterations))) {
        row.name = base;
        row.aggregate = suffix;
        break;
      }
    }
  }
}

/// The repetitions, or else the median, or else the mean.
Reading reading_of(const std::vector<const ReportedRow*>& rows, const ImportOptions& options) {
  Reading reading = reading_named(rows.front()->name, options);
  const bool by_cpu = reading.clock == "cpu_time" || reading.clock == "process_time";
  for (const std::string kind : {"", "median", "mean"}) {
    if (std::ranges::count(rows, kind, &ReportedRow::aggregate) == 0) continue;
    reading.summary_only = !kind.empty();
    for (const ReportedRow* row : rows) {
      reading.lower_status(row->status, row->message);
      if (row->aggregate != kind) continue;
      reading.times_ns.push_back(by_cpu ? row->cpu_ns : row->real_ns);
      for (const auto& [name, value] : row->counters) reading.numbers[name].push_back(value);
      if (!row->label.empty()) reading.texts["benchmark_label"] = row->label;
    }
    break;
  }
  return reading;
}

template <class Rows>
Readings google_readings(const Rows& given, const ImportOptions& options) {
  std::vector<ReportedRow> rows;
  for (const auto& each : given) {
    if (auto row = reported_row(each)) rows.push_back(std::move(*row));
  }
  find_unmarked_aggregates(rows);
  NameOrder names;
  std::map<std::size_t, std::vector<const ReportedRow*>> by_name;
  for (const ReportedRow& row : rows) by_name[names.rank(row.name)].push_back(&row);
  Readings readings{"Google Benchmark"};
  for (const auto& [rank, own] : by_name) readings.benchmarks.push_back(reading_of(own, options));
  return readings;
}

std::string program_name(const std::string& path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

constexpr const char* kScalingNote = "CPU frequency scaling was on, which adds noise.";

// The processor is known by its caches: its clock rate and the host's name change between runs.
void read_context(const Field& context, Readings& readings) {
  readings.program = program_name(context.text_or("executable"));
  readings.started = context.text_or("date");
  readings.commit = context.text_or("commit");
  if (const auto cpus = context.find("num_cpus"))
    readings.cpu = fmt::format("{} CPUs", cpus->number());
  for (const Field& cache : context.items_of("caches")) {
    readings.cpu +=
        fmt::format(", L{} {} {} KiB", cache.number_or("level", 0), cache.text_or("type"),
                    std::floor(cache.number_or("size", 0) / 1024));
  }
  readings.cpu = context.text_or("cpu", readings.cpu);
  const auto scaling = context.find("cpu_scaling_enabled");
  if (scaling && scaling->json() == true) readings.notes.emplace_back(kScalingNote);
}

/// The same, from the lines that the console gets.
void read_preamble(const std::string& preamble, Readings& readings) {
  std::istringstream lines(preamble);
  for (std::string whole; std::getline(lines, whole);) {
    // A spreadsheet quotes these lines, and pads them with empty cells.
    std::erase(whole, '"');
    whole.erase(whole.find_last_not_of(",;| \t") + 1);
    const std::string line(trim(whole));
    if (line.size() >= 19 && line[4] == '-' && line[7] == '-' && line[13] == ':') {
      readings.started = line.substr(0, line.find_first_not_of("0123456789-+:TZ "));
    } else if (line.starts_with("Running ")) {
      readings.program = program_name(line.substr(8));
    } else if (line.starts_with("Run on (")) {
      readings.cpu = line.substr(8, line.find(' ', 8) - 8) + " CPUs";
    } else if (line.starts_with('L') && line.find(" KiB") != std::string::npos) {
      readings.cpu += ", " + line.substr(0, line.find(" KiB") + 4);
    } else if (line.starts_with("***WARNING*** CPU scaling")) {
      readings.notes.emplace_back(kScalingNote);
    }
  }
}

}  // namespace

Readings read_google_benchmark(const Field& document, const ImportOptions& options) {
  Readings readings = google_readings(document.items_of("benchmarks"), options);
  if (const auto context = document.find("context")) read_context(*context, readings);
  return readings;
}

Readings read_google_benchmark(const CsvRows& table, const ImportOptions& options) {
  Readings readings = google_readings(table.rows, options);
  read_preamble(table.preamble, readings);
  return readings;
}

}  // namespace ndevm::analysis
