// What a reader must be told before the report's words make sense.
#pragma once

#include <vector>

#include "documents/words.hpp"
#include "report/report_spec.hpp"

namespace ndevm::analysis {

/// The report's own words, then the run's algorithms and workloads. The spec's `terms` replace
/// these and add others.
std::vector<Term> report_terms(const Run& run, const ReportSpec& spec);

}  // namespace ndevm::analysis
