// The checks of a case's time.
#pragma once

#include "gate/judging.hpp"

namespace ndevm::analysis {

/// Adds a check of the cost and one of its growth. The counts must have been judged before.
void judge_time(const Judging& gate, const ShotPairs& pairs, CaseVerdict& result);

}  // namespace ndevm::analysis
