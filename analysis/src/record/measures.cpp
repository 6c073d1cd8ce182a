#include "record/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "documents/table.hpp"
#include "ndevm/analysis/gate.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

namespace {

// Under 1, so that a count of 1 in place of none is a change.
constexpr double kLeastCount = 0.5;
constexpr double kInstructionsPerCostlyEvent = 2000;
constexpr std::string_view kCounterPrefix = "counters.";

struct MeasureMembers {
  std::string_view name;
  std::optional<double> Sample::*in_sample;
  double Point::*in_point;
  double GateOptions::*threshold;
};

const MeasureMembers& members_of(const MeasureRow& measure) {
#define NDEVM_ROW(name, field, ...) \
  MeasureMembers{#name, &Sample::field, &Point::field, &GateOptions::name##_threshold},
  static constexpr std::array all = {
      MeasureMembers{"time", nullptr, &Point::time, &GateOptions::time_threshold},
      NDEVM_COUNTED_MEASURES(NDEVM_ROW)};
#undef NDEVM_ROW
  return all.at(std::ranges::find(all, measure.name, &MeasureMembers::name) - all.begin());
}

}  // namespace

std::span<const MeasureRow> measures() {
#define NDEVM_ROW(its_name, its_field, share, ...) \
  MeasureRow{.name = #its_name, .field = #its_field, __VA_ARGS__, .threshold = (share)},
  static const std::array all = {NDEVM_COUNTED_MEASURES(NDEVM_ROW)  //
                                 MeasureRow{.name = "time",
                                            .field = "time",
                                            .title = "Time",
                                            .unit = "ns",
                                            .noise = MeasureNoise::much,
                                            .depends_on = DependsOn::machine,
                                            .least = 1e-3,
                                            .growth_is_gated = true,
                                            .threshold = 0.05}};
#undef NDEVM_ROW
  return all;
}

std::string MeasureRow::words() const {
  std::string text = name;
  if (!is_counter) std::ranges::replace(text, '_', ' ');
  return text;
}

std::span<const MeasureRow> counted_measures() { return measures().first(measures().size() - 1); }

const MeasureRow& time_measure() { return measures().back(); }

const MeasureRow& instructions_measure() { return *find_measure("instructions"); }

const MeasureRow* find_measure(std::string_view name) {
  const auto found = std::ranges::find(measures(), name, &MeasureRow::name);
  return found == measures().end() ? nullptr : &*found;
}

MeasureRow counter_measure(const std::string& counter) {
  const bool taken = std::ranges::any_of(measures(), [&](const MeasureRow& row) {
    return row.name == counter || row.field == counter;
  });
  return {.name = taken ? std::string(kCounterPrefix) + counter : counter,
          .field = counter,
          .title = counter,
          .unit = "count",
          .least = kLeastCount,
          .growth_is_gated = true,
          .is_counter = true};
}

MeasureRow measure_named(const std::string& name) {
  if (const MeasureRow* row = find_measure(name)) return *row;
  return counter_measure(name.substr(name.starts_with(kCounterPrefix) ? kCounterPrefix.size() : 0));
}

std::vector<MeasureRow> measures_of(const Series& series) {
  std::vector<MeasureRow> all(measures().begin(), measures().end());
  for (const auto& [name, column] : series.counters) all.push_back(counter_measure(name));
  return all;
}

std::optional<double>& Sample::count(const MeasureRow& measure) {
  return this->*members_of(measure).in_sample;
}

const std::optional<double>& Sample::count(const MeasureRow& measure) const {
  return this->*members_of(measure).in_sample;
}

void copy_counts(const Sample& sample, Point& point) {
  for (const MeasureRow& measure : counted_measures()) {
    const auto& count = sample.count(measure);
    if (!count || (*count == 0 && measure.never_zero)) continue;
    point.*members_of(measure).in_point = *count;
  }
}

std::optional<double> Series::value(const Point& point, const MeasureRow& measure) const {
  double found = -1;
  if (!measure.is_counter) {
    found = point.*members_of(measure).in_point;
  } else if (const auto column = counters.find(measure.field); column != counters.end()) {
    found = column->second[&point - points.data()];
  }
  return found >= 0 ? std::optional(found) : std::nullopt;
}

double GateOptions::*threshold_of(const MeasureRow& measure) {
  return members_of(measure.is_counter ? instructions_measure() : measure).threshold;
}

std::string case_name(const Series& series) { return series.workload + '/' + series.label; }

std::string toolchain(const Run& run, const MeasureRow& measure) {
  const bool by_path = measure.depends_on == DependsOn::vector_path;
  if (!by_path && measure.depends_on != DependsOn::toolchain) return "";
  return fmt::format("{}, {}{}", run.field("compiler"), run.field("c_library"),
                     by_path ? ", " + run.field("counted_vector_path") : "");
}

double MeasureRow::least_beside(double instructions) const {
  return is_simulated && instructions > 0 ? instructions / kInstructionsPerCostlyEvent : least;
}

double MeasureRow::log_change(double base, double candidate, double instructions) const {
  const double floor = least_beside(instructions);
  if (is_simulated && std::abs(candidate - base) < floor) return 0;
  return std::log(std::max(candidate, floor) / std::max(base, floor));
}

std::optional<double> typical_value(const Series& series, const MeasureRow& measure) {
  std::vector<double> logs;
  double most = 0;
  bool is_negligible = measure.is_simulated;
  for (const Point& point : series.points) {
    const auto value = series.value(point, measure);
    if (!point.ok() || !value) continue;
    const double least = measure.least_beside(point.instructions);
    logs.push_back(std::log(std::max(*value, least)));
    is_negligible = is_negligible && *value < least;
    most = std::max(most, *value);
  }
  if (logs.empty() || is_negligible) return std::nullopt;
  if (most == 0 && measure.is_counter) return 0;
  return std::exp(mean_of(logs).value);
}

std::string percent_change(double ratio) {
  const std::string digits = fixed(100 * (ratio - 1), 1);
  return (digits.starts_with('-') || digits == "0.0" ? "" : "+") + digits + '%';
}

}  // namespace ndevm::analysis
