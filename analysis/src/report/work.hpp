// Fits of what an algorithm did, rather than of how long it took.
#pragma once

#include <optional>
#include <vector>

#include "documents/table.hpp"
#include "documents/words.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

struct WorkFit {
  const Series* series = nullptr;
  std::string measure;
  const PowerFit* fit = nullptr;
};

/// Every fit of a measure other than time. Algorithms that compute the same result share one of
/// output size: that of the one with the most inputs.
std::vector<WorkFit> work_fits(const Summary& summary);

Table measures_table(const Summary& summary, const ReportSpec& spec);

/// The published fits beside those of time and work: in full, and the exponents alone.
Table work_table(const Summary& summary, const ReportSpec& spec);
Table work_exponents_table(const Summary& summary, const ReportSpec& spec);

/// Whether the published exponents are those of output size. None if it was not fitted.
std::optional<Finding> judge_work(const Summary& summary, const ReportSpec& spec);

}  // namespace ndevm::analysis
