// Fits of what an algorithm did, rather than of how long it took.
#pragma once

#include <string_view>
#include <vector>

#include "documents/table.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

inline constexpr std::string_view kOutputSize = "output_size";

struct WorkFit {
  const Series* series = nullptr;
  std::string measure;
  const PowerFit* fit = nullptr;
};

/// Every fit of a measure other than time. Algorithms that compute the same result share one of
/// output size: that of the one with the most inputs.
std::vector<WorkFit> work_fits(const Summary& summary);

Table measures_table(const Summary& summary, const ReportSpec& spec);

}  // namespace ndevm::analysis
