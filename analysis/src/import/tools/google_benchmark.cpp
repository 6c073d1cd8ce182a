// Reads Google Benchmark's JSON and CSV.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <sstream>
#include <tuple>

#include "import/google_benchmark_fields.hpp"
#include "import/importers.hpp"
#include "import/names.hpp"
#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

/// One repetition of a benchmark, or a statistic of all.
struct ReportedRow {
  std::string name;       ///< Without the aggregate's.
  std::string aggregate;  ///< Empty for a repetition.
  bool kind_is_stated = false;
  /// Its family and its place in that, where the output numbers them.
  std::optional<std::pair<double, double>> registration;
  bool is_later_repetition = false;
  std::size_t part = 0;  ///< Of a CSV whose header repeats.
  /// Only a percentage, such as the coefficient of variation, may have no unit in CSV.
  std::string lacks_unit_at;
  double iterations = 0;
  double threads = 0;
  double real_ns = NAN;
  double cpu_ns = NAN;
  Status status = Status::ok;
  std::string message;
  std::string label;
  std::map<std::string, double> counters;
};

// These rows hold the tool's own fit over a family, and no time.
bool is_complexity_row(const std::string& name, bool has_iterations) {
  return !has_iterations && (name.ends_with("_BigO") || name.ends_with("_RMS"));
}

/// JSON has true and false. In CSV, a row with any other text than these is an error.
bool is_set(const Field& row, const char* key) {
  const auto flag = row.find(key);
  return flag && !contains({"false", "0"}, lower_case(flag->display()));
}

std::optional<ReportedRow> reported_row(const Field& field) {
  ReportedRow row{field.require("name").text()};
  if (row.name.empty()) field.require("name").fail("is empty");
  row.iterations = field.number_or("iterations", 0);
  if (is_complexity_row(row.name, row.iterations > 0)) return std::nullopt;
  row.threads = field.number_or("threads", 1);
  row.is_later_repetition = field.number_or("repetition_index", 0) > 0;
  if (const auto family = field.find("family_index")) {
    row.registration = {family->number(), field.number_or("per_family_instance_index", 0)};
  }
  const auto kind = field.find("run_type");
  row.kind_is_stated = kind.has_value();
  if (kind && kind->choice("run type", {"iteration", "aggregate"}) == "aggregate") {
    const std::size_t suffix = row.name.rfind('_');
    row.aggregate = field.text_or("aggregate_name", row.name.substr(suffix + 1));
    row.name = field.text_or("run_name", row.name.substr(0, suffix));
  }
  // CSV shows a skip as an error that did not occur, without a time.
  const bool timed = field.json().contains("real_time");
  if (is_set(field, "error_occurred") || is_set(field, "skipped") ||
      (!timed && field.find("error_occurred"))) {
    row.status = is_set(field, "error_occurred") ? Status::crash : Status::skipped;
    row.message = field.text_or("error_message", field.text_or("skip_message"));
    return row;
  }
  // A tool that mends JSON turns NaN into null.
  if (!timed || field.find("real_time")) row.real_ns = number_or_nan(field.require("real_time"));
  if (const auto cpu = field.find("cpu_time")) row.cpu_ns = number_or_nan(*cpu);
  if (const auto name = field.find("time_unit")) {
    const auto unit = time_unit(name->display());
    if (!unit) name->fail("must be ns, us, ms or s, not " + excerpt(name->display()));
    row.real_ns *= *unit;
    row.cpu_ns *= *unit;
  }
  for (const auto& [key, value] : field.json().items()) {
    if (key == "label" && value.is_string()) row.label = value.get<std::string>();
    if (value.is_number() && !is_google_benchmark_field(key)) {
      row.counters[key] = value.get<double>();
    }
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
           spelled_size(std::string_view(base).substr(base.find_last_of("/:") + 1)));
      if (follows_argument || (has_count(base + "_mean", row.iterations) &&
                               has_count(base + "_stddev", row.iterations))) {
        row.name = base;
        row.aggregate = suffix;
        break;
      }
    }
  }
}

std::uint64_t whole_count(double number) {
  return static_cast<std::uint64_t>(std::clamp(number, 0.0, 1e18));
}

/// The repetitions, or else the median, or else the mean.
Reading reading_of(const std::vector<const ReportedRow*>& rows, const ImportOptions& options) {
  Reading reading = reading_of_google_name(rows.front()->name, options);
  const bool by_cpu = reading.clock == "cpu_time" || reading.clock == "process_time";
  for (const std::string kind : {"", "median", "mean"}) {
    if (std::ranges::count(rows, kind, &ReportedRow::aggregate) == 0) continue;
    reading.summary_only = !kind.empty();
    for (const ReportedRow* row : rows) {
      reading.lower_status(row->status, row->message);
      if (row->aggregate != kind) continue;
      if (!row->lacks_unit_at.empty()) refuse("{}: time_unit: is missing", row->lacks_unit_at);
      reading.times_ns.push_back(by_cpu ? row->cpu_ns : row->real_ns);
      if (reading.clock != "manual_time" && std::isfinite(row->cpu_ns) && row->cpu_ns > 0) {
        reading.processor_times_ns.push_back(row->cpu_ns);
      }
      for (const auto& [name, value] : row->counters) reading.numbers[name].push_back(value);
      reading.iterations = kind.empty() ? whole_count(row->iterations) : 0;
      reading.threads = kind.empty() ? whole_count(row->threads) : 0;
      if (!row->label.empty()) reading.texts["benchmark_label"] = row->label;
    }
    break;
  }
  return reading;
}

/// Tells benchmarks of one name apart where they are not numbered. A benchmark's rows end with its
/// aggregates. Where there are none, its repetitions all have one count of iterations.
void number_registrations(std::vector<ReportedRow>& rows) {
  std::set<std::string> summarised;
  for (const ReportedRow& row : rows) {
    if (!row.aggregate.empty()) summarised.insert(row.name);
  }
  std::map<std::pair<std::size_t, std::string>, std::pair<const ReportedRow*, double>> last;
  for (ReportedRow& row : rows) {
    if (row.registration) continue;
    auto& [before, turn] = last[{row.part, row.name}];
    if (before != nullptr && !row.is_later_repetition) {
      const bool starts_anew =
          !before->aggregate.empty() && (row.aggregate.empty() || row.aggregate == "mean");
      const bool both_ran = row.iterations > 0 && before->iterations > 0;
      if (summarised.contains(row.name) ? starts_anew
                                        : both_ran && row.iterations != before->iterations)
        ++turn;
    }
    before = &row;
    row.registration = {turn, 0};
  }
}

Readings google_readings(std::vector<ReportedRow> rows, const ImportOptions& options) {
  find_unmarked_aggregates(rows);
  number_registrations(rows);
  // Namesakes go by registration, since --benchmark_enable_random_interleaving shuffles the rows.
  std::map<std::string, std::size_t> ranks;
  std::map<std::tuple<std::size_t, decltype(ReportedRow::registration)>,
           std::vector<const ReportedRow*>>
      benchmarks;
  for (const ReportedRow& row : rows) {
    const std::size_t rank = ranks.emplace(row.name, ranks.size()).first->second;
    benchmarks[{rank, row.registration}].push_back(&row);
  }
  Readings readings{.size_comes_first = true};
  for (const auto& [key, own] : benchmarks) readings.benchmarks.push_back(reading_of(own, options));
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
  readings.compiler = context.text_or("compiler");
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

Readings google_benchmarks_named(const std::vector<std::string>& names,
                                 const ImportOptions& options) {
  Readings readings{.tool = "Google Benchmark", .size_comes_first = true};
  for (const std::string& name : names)
    readings.benchmarks.push_back(reading_of_google_name(name, options));
  return readings;
}

std::vector<Readings> read_google_benchmark(const PrintedOutput& output,
                                            const ImportOptions& options) {
  std::vector<Readings> all;
  for (const Field& document : output.documents()) {
    if (!lists_items_with(document, "benchmarks",
                          {"real_time", "cpu_time", "run_type", "error_occurred", "skipped"}))
      continue;
    std::vector<ReportedRow> rows;
    for (const Field& field : document.items_of("benchmarks")) {
      if (auto row = reported_row(field)) rows.push_back(std::move(*row));
    }
    all.push_back(google_readings(std::move(rows), options));
    if (const auto context = document.find("context")) read_context(*context, all.back());
  }
  if (const auto table = output.table({"name", "real_time", "cpu_time", "time_unit"},
                                      {"name", "label", "error_"})) {
    std::vector<ReportedRow> rows;
    for (const PrintedRow& printed : table->rows) {
      auto row = reported_row(printed.field());
      if (!row) continue;
      if (row->status == Status::ok && !printed.cells.contains("time_unit")) {
        row->lacks_unit_at = printed.place;
      }
      row->part = printed.part;
      rows.push_back(std::move(*row));
    }
    all.push_back(google_readings(std::move(rows), options));
    read_preamble(table->preamble, all.back());
  }
  return all;
}

}  // namespace ndevm::analysis
