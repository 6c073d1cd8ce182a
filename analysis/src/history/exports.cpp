#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "documents/words.hpp"
#include "import/google_benchmark_fields.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/number.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {
namespace {

std::string exported_name(const Run& run, const Series& series) {
  return run.place(series) + '/' + series.label;
}

// A counter keeps its name in a row, unless Google Benchmark's readers give that name a meaning.
std::string row_key(const MeasureRow& measure) {
  return is_google_benchmark_field(measure.name) ? "counter." + measure.name : measure.name;
}

// An imported benchmark has its threads in its name.
int threads_of(const Run& run, const Series& series) {
  constexpr std::string_view mark = "/threads:";
  const std::size_t at = run.imported() ? series.workload.rfind(mark) : std::string::npos;
  std::string_view count = at == std::string::npos
                               ? std::string_view(series.options.at("threads"))
                               : std::string_view(series.workload).substr(at + mark.size());
  return take_number<int>(count).value_or(1);
}

// For each repetition that every input has, the geometric mean over inputs.
std::vector<double> repetition_times(const Series& series) {
  std::vector<double> sums;
  double inputs = 0;
  for (const Point& point : series.points) {
    if (!point.timed()) continue;
    const auto times = series.times(point);
    sums.resize(inputs == 0 ? times.size() : std::min(sums.size(), times.size()));
    for (std::size_t at = 0; at < sums.size(); ++at) {
      sums[at] += std::log(std::max(times[at], time_measure().least));
    }
    ++inputs;
  }
  for (double& sum : sums) sum = std::exp(sum / inputs);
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
    row["threads"] = threads_of(run, series);
    row["iterations"] = series.count(Status::ok);
    row["time_unit"] = "ns";
    for (const MeasureRow& measure : measures_of(series)) {
      if (measure.is_time()) continue;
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
    for (const MeasureRow& measure : measures_of(series)) {
      const auto value = typical_value(series, measure);
      if (!value) continue;
      list.push_back(
          {{"name", exported_name(run, series) + ' ' + measure.name},
           {"unit", measure.unit},
           {"value", *value},
           {"extra", "geometric mean over " + run.inputs.counted(series.count(Status::ok))}});
    }
  }
  return list;
}

}  // namespace

std::string export_run(const std::filesystem::path& run, ExportFormat format,
                       std::vector<std::string>& warnings) {
  const Run loaded = load_run(run);
  const bool needs_times = format == ExportFormat::google_benchmark;
  std::vector<std::string> left_out;
  bool any_succeeded = false;
  for (const Series& series : loaded.series) {
    const auto has = [&](const MeasureRow& measure) {
      return typical_value(series, measure).has_value();
    };
    const bool measured = std::ranges::any_of(measures_of(series), has);
    any_succeeded = any_succeeded || measured;
    if (needs_times ? std::ranges::none_of(series.points, &Point::timed) : !measured) {
      left_out.push_back(exported_name(loaded, series));
    }
  }
  if (!any_succeeded)
    throw InputError(run.string() + ": no sample succeeded, so there is nothing to export");
  if (left_out.size() == loaded.series.size()) {
    throw InputError(run.string() +
                     ": has no times, which Google Benchmark's format needs; "
                     "--format github-action-benchmark takes the other measures");
  }
  if (!left_out.empty()) {
    warnings.push_back(fmt::format("left out for want of a {}: {}",
                                   needs_times ? "time" : "measure", listed(left_out)));
  }
  return json_text(needs_times ? google_benchmark_json(loaded) : github_action_json(loaded));
}

}  // namespace ndevm::analysis
