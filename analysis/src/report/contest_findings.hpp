// Who is faster, and at which sizes, in plain words.
#pragma once

#include <string>

#include "documents/words.hpp"
#include "ndevm/analysis/summary.hpp"

namespace ndevm::analysis {

Finding judge_contest(const Run& run, const Contest& contest);

/// Whether the winner changes with size.
bool crosses(const Speedup& row);

/// The size with its interval, as in "256 (230 to 281)".
std::string crossover_in_words(const Crossover& crossover);

}  // namespace ndevm::analysis
