// The report's plain words. Every verdict in them is computed from the run.
#pragma once

#include <vector>

#include "documents/words.hpp"
#include "report/custom_views.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

/// What reproduces and what does not, then how the variants compare.
std::vector<Finding> findings(const Summary& summary, const ReportSpec& spec,
                              const PublishedChecks& facts);

/// What limits the trust in the numbers: failures, bias, shared cores, missing samples.
std::vector<Finding> cautions(const Summary& summary);

}  // namespace ndevm::analysis
