// From one change and its threshold to a verdict. Changes in cost are logarithms of ratios.
#pragma once

#include <optional>

#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

Verdict judge_exact(double change, double threshold);
Verdict judge_noisy(double change, const std::optional<Interval>& interval, double threshold);
/// The least change that `judge_noisy` calls one, if its interval has this reach on either side.
double least_noisy_change(double reach, double threshold);

}  // namespace ndevm::analysis
