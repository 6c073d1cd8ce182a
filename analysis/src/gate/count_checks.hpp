// The checks of a case's exact measures, and of its variant's own counters.
#pragma once

#include "gate/judging.hpp"

namespace ndevm::analysis {

/// Adds a check of the cost, and one of its growth where that is gated.
void judge_count(const Judging& gate, const ShotPairs& pairs, const MeasureRow& measure,
                 CaseVerdict& result);
void judge_counters(const Judging& gate, const ShotPairs& pairs, CaseVerdict& result);

}  // namespace ndevm::analysis
