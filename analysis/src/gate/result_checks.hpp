// Whether a case still runs, on the same inputs and with the same results.
#pragma once

#include "gate/judging.hpp"

namespace ndevm::analysis {

/// Returns the inputs whose costs can be compared.
ShotPairs judge_results(const Judging& gate, const CaseShots& shots, CaseVerdict& result);

void offer_replay(const Judging& gate, const Shot& shot, CaseVerdict& result);

}  // namespace ndevm::analysis
