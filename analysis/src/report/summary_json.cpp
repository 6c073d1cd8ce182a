// A summary as summary.json holds it.
#include <cmath>
#include <nlohmann/json.hpp>

#include "ndevm/analysis/run_folder.hpp"
#include "report/cells.hpp"

namespace ndevm::analysis {
namespace {

using SummaryJson = nlohmann::ordered_json;

SummaryJson or_null(const std::optional<double>& value) {
  return value ? SummaryJson(*value) : SummaryJson();
}

const char* inputs_key(const Series& series) { return has_shapes(series) ? "shapes" : "inputs"; }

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
  if (has_shapes(*cost.series)) json["ns_per_vertex"] = or_null(cost.ns_per_vertex);
  json["peak_bytes"] = or_null(cost.peak_bytes);
  if (!has_shapes(*cost.series)) return json;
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
  json[inputs_key(*row.subject)] = row.ratios.size();
  json["unequal_passes"] = row.unequal_passes;
  add_ratio(json, "speedup", row.paired);
  add_ratio(json, "total_ratio", row.total);
  json["best_ratio"] = row.best;
  json["verdict"] = speedup_verdict(row);
  json["exponent_difference"] = fit_json(row.growth);
  json["crossovers"] = SummaryJson::array();
  for (const Crossover& crossover : row.crossovers) {
    json["crossovers"].push_back({{"size", crossover.size},
                                  {"low", crossover.interval.low},
                                  {"high", crossover.interval.high},
                                  {"faster_above", crossover.subject_wins_above()}});
  }
  return json;
}

SummaryJson count_ratio_json(const CountRatio& row) {
  SummaryJson json = series_json(*row.subject);
  json["baseline"] = row.baseline->label;
  json["measure"] = row.measure;
  json[inputs_key(*row.subject)] = row.shapes;
  json["total"] = row.subject_total;
  json["baseline_total"] = row.baseline_total;
  return json;
}

}  // namespace

nlohmann::ordered_json summary_json(const Summary& summary) {
  SummaryJson json;
  json["format_version"] = kRunFormatVersion;
  json["name"] = summary.run->name;
  json["samples"] = summary.run->samples;
  json["x"] = size_name(summary.x, summary.run->has_shapes);
  if (const double start = summary.run->number("process_start_ns"); start > 0)
    json["process_start_ns"] = start;
  for (const char* key :
       {"cardinality", "fits", "costs", "comparisons", "measure_fits", "count_ratios"}) {
    json[key] = SummaryJson::array();
  }
  for (const Cardinality& row : summary.cardinality) {
    json["cardinality"].push_back(cardinality_json(row));
  }
  for (const Cost& cost : summary.costs) {
    SummaryJson fit = series_json(*cost.series);
    fit.update(fit_json(cost.fit));
    fit.update(growth_json(cost.growth));
    json["fits"].push_back(fit);
    json["costs"].push_back(cost_json(cost));
    for (const MeasureFit& measured : cost.measure_fits) {
      SummaryJson row = series_json(*cost.series);
      row["measure"] = measured.measure;
      row.update(fit_json(measured.fit));
      row.update(growth_json(measured.growth));
      row["median"] = measured.values.median;
      row["max"] = measured.values.max;
      json["measure_fits"].push_back(row);
    }
  }
  for (const Contest& contest : summary.contests) {
    SummaryJson entry;
    if (!contest.name.empty()) entry["name"] = contest.name;
    add_ratio(entry, "speedup", contest.across(&Speedup::paired));
    add_ratio(entry, "total_ratio", contest.across(&Speedup::total));
    for (const Speedup& row : contest.rows) entry["rows"].push_back(speedup_json(row));
    json["comparisons"].push_back(entry);
  }
  for (const CountRatio& ratio : summary.count_ratios) {
    json["count_ratios"].push_back(count_ratio_json(ratio));
  }
  return json;
}

}  // namespace ndevm::analysis
