// A verdict for each case of two runs; docs/gate.md gives the rules in words.
#pragma once

#include <vector>

#include "gate/accept_file.hpp"
#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

/// Whether the two were measured in alternation, by `ndevm pair`.
bool are_paired(const Run& base, const Run& candidate);

std::vector<CaseVerdict> judge_cases(const Run& base, const Run& candidate,
                                     const GateOptions& options, const AcceptFile& accept_file);

}  // namespace ndevm::analysis
