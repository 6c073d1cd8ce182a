// Columns and cells that several of the report's tables have.
#pragma once

#include <fmt/format.h>

#include "documents/table.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

inline Column text_column(std::string title) { return {std::move(title), CellKind::text}; }
inline Column interval_column() { return {"95% interval", CellKind::interval}; }

inline std::string factor_cell(const PowerFit& fit) {
  return fit.ok() ? significant(fit.a, 4) : "";
}
inline std::string exponent_cell(const PowerFit& fit) { return fit.ok() ? fixed(fit.b, 3) : ""; }
inline std::string r2_cell(const PowerFit& fit) { return fit.ok() ? fixed(fit.r2, 4) : ""; }
inline std::string exponent_interval_cell(const PowerFit& fit) {
  return fit.ok() ? interval_cell(fixed(fit.b_low, 3), fixed(fit.b_high, 3)) : "";
}

inline std::string dimension_cell(const Workload& workload) {
  if (const auto dimension = workload.dimension()) return std::to_string(*dimension);
  return fmt::format("{} to {}", workload.dimensions.front(), workload.dimensions.back());
}

}  // namespace ndevm::analysis
