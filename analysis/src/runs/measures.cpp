#include "runs/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "documents/table.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

std::string case_name(const Series& series) { return series.workload + '/' + series.label; }

std::string toolchain(const Run& run, const Measure& measure) {
  if (measure.is_time()) return "";
  return fmt::format("{}, {}, {}", run.field("compiler"), run.field("c_library"),
                     run.field(measure.vector_path));
}

std::optional<double> typical_value(const Series& series, const Measure& measure) {
  std::vector<double> logs;
  for (const Point& point : series.points) {
    if (!point.ok() || point.*measure.value < 0) continue;
    logs.push_back(std::log(std::max(point.*measure.value, measure.least)));
  }
  if (logs.empty()) return std::nullopt;
  return std::exp(mean_of(logs).value);
}

std::string percent_change(double ratio) {
  const std::string digits = fixed(100 * (ratio - 1), 1);
  return (digits.starts_with('-') || digits == "0.0" ? "" : "+") + digits + '%';
}

}  // namespace ndevm::analysis
