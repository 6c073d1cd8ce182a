// Where to look for the cause of a regression: in which functions, and on which shape.
#pragma once

#include <string>
#include <vector>

#include "gate/shots.hpp"
#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

/// Sums over the shapes that have functions in both runs. The largest rise comes first.
std::vector<FunctionRise> risen_functions(const ShotPairs& pairs);

/// The new run's sample of the shape whose cost rose most, in the first measure that regressed.
Shot worst_shot(const ShotPairs& pairs, const CaseVerdict& of);

/// Empty for a sample that has no command of its own and that `ndevm replay` cannot repeat.
std::string replay_command(const Run& run, const Shot& shot, const std::string& program);

}  // namespace ndevm::analysis
