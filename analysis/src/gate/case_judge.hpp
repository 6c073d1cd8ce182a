// A verdict for each case of two runs; docs/gate.md gives the rules in words.
#pragma once

#include <vector>

#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

/// Whether the two were measured in alternation, by `ndevm pair`.
bool are_paired(const Run& base, const Run& candidate);

std::vector<CaseVerdict> judge_cases(const Run& base, const Run& candidate,
                                     const GateOptions& options);

}  // namespace ndevm::analysis
