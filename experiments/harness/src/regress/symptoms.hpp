// Whether an earlier commit shows the regression that the working tree has.
#pragma once

#include "ndevm/analysis/verdicts.hpp"
#include "regress/search.hpp"

namespace ndevm::experiments {

/// `regressed` failed the gate on the working tree, and `found` is the gate on the commit. Only the
/// same case and the same measure count, so that noise elsewhere cannot mislead the search.
Probe shows_symptom(const analysis::CaseVerdict& regressed, const analysis::RunVerdict& found);

}  // namespace ndevm::experiments
