// Tables that a spec lays out: a row for each workload, our figures beside published ones.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "documents/table.hpp"
#include "record/run.hpp"
#include "report/report_spec.hpp"

namespace ndevm::analysis {

/// A figure that stands in several tables counts once.
struct FactTables {
  std::vector<Table> tables;
  std::set<std::string> matched;
  std::set<std::string> missed;      ///< Each says what differs.
  std::set<std::string> unmeasured;  ///< Published, on a row that ran, but not recorded.
  std::set<std::string> skipped_rows;
};

FactTables fact_tables(const Run& run, const ReportSpec& report);

}  // namespace ndevm::analysis
