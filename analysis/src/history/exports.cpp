#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "documents/table.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "runs/measures.hpp"

namespace ndevm::analysis {
namespace {

std::string exported_name(const Run& run, const Series& series) {
  return run.place(series) + '/' + series.label;
}

// A counter keeps its name in a row, unless Google Benchmark's readers give that name a meaning.
std::string row_key(const Measure& measure) {
  static const std::vector<std::string> fields = {"name",
                                                  "family_index",
                                                  "per_family_instance_index",
                                                  "run_name",
                                                  "run_type",
                                                  "repetitions",
                                                  "repetition_index",
                                                  "threads",
                                                  "iterations",
                                                  "real_time",
                                                  "cpu_time",
                                                  "time_unit",
                                                  "aggregate_name",
                                                  "aggregate_unit",
                                                  "error_occurred",
                                                  "error_message",
                                                  "skipped",
                                                  "skip_message",
                                                  "big_o",
                                                  "rms",
                                                  "cpu_coefficient",
                                                  "real_coefficient"};
  return contains(fields, measure.name) ? "counter." + measure.name : measure.name;
}

// For each repetition that every shape has, the geometric mean over shapes.
std::vector<double> repetition_times(const Series& series) {
  std::vector<double> sums;
  double shapes = 0;
  for (const Point& point : series.points) {
    if (!point.timed()) continue;
    const auto times = series.times(point);
    sums.resize(shapes == 0 ? times.size() : std::min(sums.size(), times.size()));
    for (std::size_t at = 0; at < sums.size(); ++at) {
      sums[at] += std::log(std::max(times[at], kTime.least));
    }
    ++shapes;
  }
  for (double& sum : sums) sum = std::exp(sum / shapes);
  return sums;
}

nlohmann::ordered_json google_benchmark_json(const Run& run) {
  nlohmann::ordered_json json;
  json["context"] = {{"date", run.field("started")},
                     {"executable", "ndevm"},
                     {"cpu", run.field("cpu")},
                     {"commit", run.field("commit")}};
  json["benchmarks"] = nlohmann::ordered_json::array();
  for (const Series& series : run.series) {
    const std::vector<double> times = repetition_times(series);
    nlohmann::ordered_json row;
    row["name"] = exported_name(run, series);
    row["family_index"] = &series - run.series.data();
    row["per_family_instance_index"] = 0;
    row["run_name"] = exported_name(run, series);
    row["run_type"] = "iteration";
    row["repetitions"] = times.size();
    row["threads"] = 1;
    row["iterations"] = series.count(Status::ok);
    row["time_unit"] = "ns";
    for (const Measure& measure : measures_of(series)) {
      if (measure.kind == Measure::Kind::time) continue;
      if (const auto value = typical_value(series, measure)) row[row_key(measure)] = *value;
    }
    for (std::size_t at = 0; at < times.size(); ++at) {
      row["repetition_index"] = at;
      row["real_time"] = times[at];
      row["cpu_time"] = times[at];  // compare.py needs both; only the wall clock is recorded.
      json["benchmarks"].push_back(row);
    }
  }
  return json;
}

nlohmann::ordered_json github_action_json(const Run& run) {
  auto list = nlohmann::ordered_json::array();
  for (const Series& series : run.series) {
    for (const Measure& measure : measures_of(series)) {
      const auto value = typical_value(series, measure);
      if (!value) continue;
      list.push_back(
          {{"name", exported_name(run, series) + ' ' + measure.name},
           {"unit", measure.unit},
           {"value", *value},
           {"extra", "geometric mean over " + counted(series.count(Status::ok), "shape")}});
    }
  }
  return list;
}

}  // namespace

std::string export_run(const std::filesystem::path& run, ExportFormat format) {
  const Run loaded = load_run(run);
  return json_text(format == ExportFormat::google_benchmark ? google_benchmark_json(loaded)
                                                            : github_action_json(loaded));
}

}  // namespace ndevm::analysis
