// The tables that any run has.
#pragma once

#include <vector>

#include "documents/table.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

/// The fits of each operation, forms of growth, costs and memory. Some may have no rows.
std::vector<Table> measure_tables(const Summary& summary, const ReportSpec& spec);
/// Speed-ups, growth, counts and the spec's ratios.
std::vector<Table> contest_tables(const Summary& summary, const ReportSpec& spec);
/// Counts by status and the first failures; no rows if every sample succeeded.
std::vector<Table> status_tables(const Run& run, const ReportSpec& spec);

}  // namespace ndevm::analysis
