#include "record/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "documents/table.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

namespace {

// Under 1, so that a count of 1 in place of none is a change.
constexpr double kLeastCount = 0.5;

}  // namespace

std::optional<double> Measure::of(const Series& series, const Point& point) const {
  double value = -1;
  if (kind == Kind::instructions) {
    // No call takes none, so a stored 0 is a count that was switched off.
    if (point.instructions > 0) value = point.instructions;
  } else if (kind == Kind::memory) {
    value = point.peak_bytes;
  } else if (kind == Kind::time) {
    value = point.time;
  } else if (const auto column = series.counters.find(name); column != series.counters.end()) {
    value = column->second[&point - series.points.data()];
  }
  return value >= 0 ? std::optional(value) : std::nullopt;
}

Measure measure_named(const std::string& name) {
  for (const Measure* measure : {&kInstructions, &kMemory, &kTime}) {
    if (measure->name == name) return *measure;
  }
  return {Measure::Kind::counter, name, "count", kLeastCount};
}

std::vector<Measure> measures_of(const Series& series) {
  std::vector<Measure> measures = {kInstructions, kMemory, kTime};
  for (const auto& [name, column] : series.counters) measures.push_back(measure_named(name));
  return measures;
}

std::string case_name(const Series& series) { return series.workload + '/' + series.label; }

std::string toolchain(const Run& run, const Measure& measure) {
  if (measure.kind == Measure::Kind::time || measure.kind == Measure::Kind::counter) return "";
  std::string tools = fmt::format("{}, {}", run.field("compiler"), run.field("c_library"));
  if (measure.kind == Measure::Kind::instructions) tools += ", " + run.field("counted_vector_path");
  return tools;
}

std::optional<double> typical_value(const Series& series, const Measure& measure) {
  std::vector<double> logs;
  double most = 0;
  for (const Point& point : series.points) {
    const auto value = measure.of(series, point);
    if (!point.ok() || !value) continue;
    logs.push_back(std::log(std::max(*value, measure.least)));
    most = std::max(most, *value);
  }
  if (logs.empty()) return std::nullopt;
  if (most == 0 && measure.kind == Measure::Kind::counter) return 0;
  return std::exp(mean_of(logs).value);
}

std::string percent_change(double ratio) {
  const std::string digits = fixed(100 * (ratio - 1), 1);
  return (digits.starts_with('-') || digits == "0.0" ? "" : "+") + digits + '%';
}

}  // namespace ndevm::analysis
