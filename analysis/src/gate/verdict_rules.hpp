// From one change and its threshold to a verdict. Changes in cost are logarithms of ratios.
#pragma once

#include <optional>

#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

Verdict judge_exact(double change, double threshold);
Verdict judge_noisy(double change, const std::optional<Interval>& interval, double threshold);

}  // namespace ndevm::analysis
