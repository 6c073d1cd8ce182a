#include "report/summary.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "ndevm/analysis/report.hpp"

namespace ndevm::analysis {
namespace {

using SummaryJson = nlohmann::ordered_json;

struct Measured {
  std::vector<double> sizes;
  std::vector<double> values;

  std::optional<double> per_vertex() const {
    const double size = std::accumulate(sizes.begin(), sizes.end(), 0.0);
    if (size <= 0) return std::nullopt;
    return std::accumulate(values.begin(), values.end(), 0.0) / size;
  }
  PowerFit fit() const { return fit_power_law(sizes, values); }
};

Measured measured(const Series& series, SizeKind size, double Point::*measure) {
  Measured result;
  for (const Point& point : series.points) {
    if (!point.ok() || point.*measure < 0) continue;
    result.sizes.push_back(point.size(size));
    result.values.push_back(point.*measure);
  }
  return result;
}

Cost cost_of(const Series& series, SizeKind x) {
  constexpr SizeKind total = SizeKind::input_plus_output;
  const Measured time = measured(series, x, &Point::time);
  const Measured total_time = measured(series, total, &Point::time);
  const Measured memory = measured(series, total, &Point::peak_bytes);
  Cost cost{.series = &series, .time = describe(time.values), .fit = time.fit()};
  cost.total_fit = x == total ? cost.fit : total_time.fit();
  cost.memory_fit = memory.fit();
  cost.ns_per_vertex = measured(series, SizeKind::extreme_vertices, &Point::time).per_vertex();
  cost.ns_per_total = total_time.per_vertex();
  cost.instructions_per_total = measured(series, total, &Point::instructions).per_vertex();
  cost.bytes_per_total = memory.per_vertex();
  for (std::size_t at = 0; at < memory.values.size(); ++at) {
    cost.peak_bytes = std::max(cost.peak_bytes.value_or(0), memory.values[at]);
    if (memory.sizes[at] <= 0) continue;
    cost.worst_bytes_per_total =
        std::max(cost.worst_bytes_per_total.value_or(0), memory.values[at] / memory.sizes[at]);
  }
  return cost;
}

SummaryJson or_null(const std::optional<double>& value) {
  return value ? SummaryJson(*value) : SummaryJson();
}

SummaryJson series_json(const Series& series) {
  SummaryJson json;
  json["workload"] = series.workload;
  json["label"] = series.label;
  json["operation"] = series.operation;
  json["variant"] = series.variant;
  json["machine"] = series.machine;
  return json;
}

SummaryJson cardinality_json(const Cardinality& row) {
  SummaryJson json;
  json["workload"] = row.workload->name;
  json["dimension"] = SummaryJson();
  if (const auto dimension = row.workload->dimension()) json["dimension"] = *dimension;
  json["dimensions"] = row.workload->dimensions;
  json["samples"] = row.vertices.count;
  json["min"] = static_cast<std::uint64_t>(row.vertices.min);
  json["max"] = static_cast<std::uint64_t>(row.vertices.max);
  json["median"] = row.vertices.median;
  json["mean"] = row.vertices.mean;
  json["sd"] = row.vertices.sd;
  return json;
}

SummaryJson cost_json(const Cost& cost) {
  SummaryJson json = series_json(*cost.series);
  for (const Status status :
       {Status::ok, Status::wrong, Status::timeout, Status::crash, Status::skipped}) {
    json[std::string(to_string(status))] = cost.series->count(status);
  }
  json["mean_ns"] = cost.time.count > 0 ? SummaryJson(cost.time.mean) : SummaryJson();
  json["median_ns"] = cost.time.count > 0 ? SummaryJson(cost.time.median) : SummaryJson();
  json["ns_per_vertex"] = or_null(cost.ns_per_vertex);
  json["peak_bytes"] = or_null(cost.peak_bytes);
  SummaryJson& total = json["input_plus_output"];
  total["ns_per_vertex"] = or_null(cost.ns_per_total);
  total["instructions_per_vertex"] = or_null(cost.instructions_per_total);
  total["bytes_per_vertex"] = or_null(cost.bytes_per_total);
  total["worst_bytes_per_vertex"] = or_null(cost.worst_bytes_per_total);
  total["time_fit"] = fit_json(cost.total_fit);
  total["memory_fit"] = fit_json(cost.memory_fit);
  return json;
}

void add_ratio(SummaryJson& json, const std::string& key, const Estimate& log_ratio) {
  const auto interval = log_ratio.interval();
  json[key] = std::exp(log_ratio.value);
  json[key + "_low"] = interval ? SummaryJson(std::exp(interval->low)) : SummaryJson();
  json[key + "_high"] = interval ? SummaryJson(std::exp(interval->high)) : SummaryJson();
}

SummaryJson speedup_json(const Speedup& row) {
  SummaryJson json = series_json(*row.subject);
  json["baseline"] = row.baseline->label;
  json["baseline_workload"] = row.baseline->workload;
  json["shapes"] = row.ratios.size();
  add_ratio(json, "speedup", row.paired);
  add_ratio(json, "total_ratio", row.total);
  json["best_ratio"] = row.best;
  json["verdict"] = speedup_verdict(row.paired);
  json["exponent_difference"] = fit_json(row.growth);
  json["crossover"] = row.crossover ? SummaryJson(row.crossover->size) : SummaryJson();
  return json;
}

}  // namespace

Summary summarize(const Run& run) {
  Summary summary{.run = &run, .contests = find_contests(run)};
  for (const Workload& workload : run.workloads) {
    if (workload.vertices.empty()) continue;
    summary.cardinality.push_back({&workload, describe(workload.vertices)});
  }
  for (const Series& series : run.series) {
    rank_in(summary.operations, series.operation);
    summary.costs.push_back(cost_of(series, run.report.x));
  }
  std::stable_partition(summary.costs.begin(), summary.costs.end(), [&](const Cost& cost) {
    return cost.series->variant == run.report.published.variant;
  });
  return summary;
}

nlohmann::ordered_json summary_json(const Summary& summary) {
  SummaryJson json;
  json["format_version"] = kRunFormatVersion;
  json["name"] = summary.run->name;
  json["samples"] = summary.run->samples;
  json["x"] = summary.run->report.x_name;
  for (const char* key : {"cardinality", "fits", "costs", "comparisons"}) {
    json[key] = SummaryJson::array();
  }
  for (const Cardinality& row : summary.cardinality) {
    json["cardinality"].push_back(cardinality_json(row));
  }
  for (const Cost& cost : summary.costs) {
    SummaryJson fit = series_json(*cost.series);
    fit.update(fit_json(cost.fit));
    json["fits"].push_back(fit);
    json["costs"].push_back(cost_json(cost));
  }
  for (const Contest& contest : summary.contests) {
    SummaryJson entry;
    if (!contest.name.empty()) entry["name"] = contest.name;
    add_ratio(entry, "speedup", contest.across(&Speedup::paired));
    add_ratio(entry, "total_ratio", contest.across(&Speedup::total));
    for (const Speedup& row : contest.rows) entry["rows"].push_back(speedup_json(row));
    json["comparisons"].push_back(entry);
  }
  return json;
}

}  // namespace ndevm::analysis
