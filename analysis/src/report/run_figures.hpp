// The figures that any run has.
#pragma once

#include <vector>

#include "documents/figure.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

/// For each operation: time against size (linear, log-log, residuals), the variants side by side,
/// and speed-up against size. Not thinned yet.
std::vector<Figure> run_figures(const Summary& summary);

}  // namespace ndevm::analysis
