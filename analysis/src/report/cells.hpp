// Columns and cells that several of the report's tables have.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "documents/table.hpp"
#include "documents/words.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

inline Column text_column(std::string title) { return {std::move(title), CellKind::text}; }
inline Column interval_column() { return {"95% interval", CellKind::interval}; }
inline Column inputs_column(const Run& run) { return {capitalised(run.inputs.many)}; }
/// An imported benchmark's label names its clock.
inline Column label_column(const Run& run) {
  return text_column(run.imported() ? "Clock" : "Algorithm");
}

inline bool has_shapes(const Series& series) { return series.points.front().has_shapes(); }
/// False for a benchmark or a command without a parameter, which no figure or fit can place.
inline bool has_sizes(const Series& series) {
  return has_shapes(series) || !series.parameters.empty() ||
         std::ranges::any_of(series.points, [](const Point& point) { return point.input > 0; });
}

/// One fit of it would run through several values of a swept parameter that is not its x.
inline bool pools_sweeps(const Summary& summary, const Series& series) {
  const Workload& workload = summary.run->workloads[series.workload_rank];
  return workload.swept.size() > 1 && !summary.run->imported() &&
         (!has_shapes(series) || summary.x == SizeKind::sweep || !workload.dimension());
}

inline std::string time_with_unit(double nanoseconds) {
  if (nanoseconds >= 1e9) return significant(nanoseconds / 1e9) + " s";
  if (nanoseconds >= 1e6) return significant(nanoseconds / 1e6) + " ms";
  if (nanoseconds >= 1e3) return significant(nanoseconds / 1e3) + " µs";
  return significant(nanoseconds) + " ns";
}

inline std::string factor_cell(const PowerFit& fit) {
  return fit.ok() ? significant(fit.a, 4) : "";
}
inline std::string exponent_cell(const PowerFit& fit) { return fit.ok() ? fixed(fit.b, 3) : ""; }
inline std::string r2_cell(const PowerFit& fit) { return fit.ok() ? fixed(fit.r2, 4) : ""; }
inline std::string exponent_interval_cell(const PowerFit& fit) {
  return fit.ok() ? interval_cell(fixed(fit.b_low, 3), fixed(fit.b_high, 3)) : "";
}

inline std::string dimension_cell(const Workload& workload) {
  if (workload.dimensions.empty()) return "";
  if (const auto dimension = workload.dimension()) return std::to_string(*dimension);
  return fmt::format("{} to {}", workload.dimensions.front(), workload.dimensions.back());
}

}  // namespace ndevm::analysis
