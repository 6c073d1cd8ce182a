// A summary under a report spec that may differ from the run's own.
#pragma once

#include "ndevm/analysis/summary.hpp"
#include "record/run.hpp"
#include "report/report_spec.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

Summary summarize(const Run& run, const ReportSpec& spec);

}  // namespace ndevm::analysis
