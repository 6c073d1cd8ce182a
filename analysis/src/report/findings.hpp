// The report's plain words. Every verdict in them is computed from the run.
#pragma once

#include <vector>

#include "documents/words.hpp"
#include "report/custom_views.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

/// Which published facts reproduce, how the variants compare, and how each grows.
std::vector<Finding> findings(const Summary& summary, const PublishedChecks& facts);

/// What limits the trust in the numbers: failures, bias, shared cores, missing samples.
std::vector<Finding> cautions(const Summary& summary);

}  // namespace ndevm::analysis
