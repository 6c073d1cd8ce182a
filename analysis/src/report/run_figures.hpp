// The figures that any run has.
#pragma once

#include <vector>

#include "documents/figure.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

/// For each operation: the variants side by side, time against size (linear, log-log, residuals),
/// speed-up against size, a performance profile, and each other measure. Not thinned yet.
std::vector<Figure> run_figures(const Summary& summary, const ReportSpec& spec);

}  // namespace ndevm::analysis
