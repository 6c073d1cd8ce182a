#include "report/summary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "record/name_order.hpp"
#include "report/cells.hpp"
#include "report/quantity.hpp"
#include "report/speedup.hpp"

namespace ndevm::analysis {
namespace {

constexpr const char* kSeveralSweeps = "several parameters are swept";

struct Measured {
  std::vector<double> sizes;
  std::vector<double> values;

  std::optional<double> per_vertex() const {
    const double size = std::accumulate(sizes.begin(), sizes.end(), 0.0);
    if (size <= 0) return std::nullopt;
    return std::accumulate(values.begin(), values.end(), 0.0) / size;
  }
};

Measured measured(const Run& run, const Series& series, SizeKind size, const Quantity& measure) {
  Measured result;
  for (std::size_t at = 0; at < series.points.size(); ++at) {
    const auto value = measure.number(run, series, at);
    if (!series.points[at].ok() || !value) continue;
    result.sizes.push_back(series.points[at].size(size));
    result.values.push_back(*value);
  }
  return result;
}

Cost cost_of(const Summary& summary, const Series& series) {
  const Run& run = *summary.run;
  const SizeKind x = summary.x;
  constexpr SizeKind total = SizeKind::input_plus_output;
  const auto against = [&](SizeKind size, const char* field) {
    return measured(run, series, size, measure_quantity(field));
  };
  const Measured time = against(x, "time");
  const Measured total_time = against(total, "time");
  const Measured memory = against(total, "peak_bytes");
  const bool is_pooled = pools_sweeps(summary, series);
  const auto power_of = [&](const Measured& taken) {
    return is_pooled ? PowerFit{.reason = kSeveralSweeps, .points = taken.values.size()}
                     : fit_power_law(taken.sizes, taken.values);
  };
  const auto growth_of = [&](const Measured& taken) {
    return is_pooled ? GrowthFit{kSeveralSweeps} : fit_growth(taken.sizes, taken.values);
  };
  Cost cost{.series = &series, .time = describe(time.values), .fit = power_of(time)};
  cost.growth = growth_of(time);
  cost.total_fit = x == total ? cost.fit : power_of(total_time);
  if (time.values.empty() && series.count(Status::ok) > 0) {
    cost.fit.reason = cost.total_fit.reason = cost.growth.reason = "not timed";
  }
  cost.memory_fit = power_of(memory);
  for (const Quantity& measure : work_quantities(series)) {
    const Measured taken = measured(run, series, x, measure);
    if (!taken.values.empty())
      cost.measure_fits.push_back(
          {measure.name, power_of(taken), describe(taken.values), growth_of(taken)});
  }
  cost.ns_per_vertex = against(SizeKind::extreme_vertices, "time").per_vertex();
  cost.ns_per_total = total_time.per_vertex();
  cost.instructions_per_total = against(total, "instructions").per_vertex();
  cost.bytes_per_total = memory.per_vertex();
  for (std::size_t at = 0; at < memory.values.size(); ++at) {
    cost.peak_bytes = std::max(cost.peak_bytes.value_or(0), memory.values[at]);
    if (memory.sizes[at] <= 0) continue;
    cost.worst_bytes_per_total =
        std::max(cost.worst_bytes_per_total.value_or(0), memory.values[at] / memory.sizes[at]);
  }
  return cost;
}

}  // namespace

Summary summarize(const Run& run, const ReportSpec& spec) {
  Summary summary{.run = &run, .x = spec.x};
  add_contests(spec.ratios, summary);
  for (Contest& contest : summary.contests) {
    for (Speedup& row : contest.rows) {
      if (!pools_sweeps(summary, *row.subject)) continue;
      row.growth = {.reason = kSeveralSweeps, .points = row.sizes.size()};
      row.crossovers.clear();
    }
  }
  for (const Workload& workload : run.workloads) {
    if (workload.vertices.empty()) continue;
    summary.cardinality.push_back({&workload, describe(workload.vertices)});
  }
  NameOrder operations;
  for (const Series& series : run.series) {
    operations.rank(series.operation);
    summary.costs.push_back(cost_of(summary, series));
  }
  summary.operations = operations.names();
  std::ranges::stable_sort(summary.costs, std::greater{}, [&](const Cost& cost) {
    return cost.series->variant == spec.published.variant;
  });
  return summary;
}

Summary summarize(const Run& run) { return summarize(run, report_spec_of(run)); }

}  // namespace ndevm::analysis
