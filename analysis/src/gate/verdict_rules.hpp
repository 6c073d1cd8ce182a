// From one change and its threshold to a verdict. Changes in cost are logarithms of ratios.
#pragma once

#include <optional>

#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

Verdict judge_exact(double change, double threshold);
Verdict judge_noisy(double change, const std::optional<Interval>& interval, double threshold);
/// Tempers the verdict on an exponent by the change in cost at the largest size.
Verdict judge_growth(Verdict by_slope, double slope, double at_largest, double growth_threshold,
                     double cost_threshold);

}  // namespace ndevm::analysis
