// From one change and its threshold to a verdict. Changes in cost are logarithms of ratios.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {

/// In rising order of weight: a case takes the weightiest verdict of its checks.
enum class Verdict : std::uint8_t {
  not_comparable,
  unchanged,
  inconclusive,
  improvement,
  regression
};

std::string to_string(Verdict verdict);

Verdict judge_exact(double change, double threshold);
Verdict judge_noisy(double change, const std::optional<Interval>& interval, double threshold);
/// Tempers the verdict on an exponent by the change in cost at the largest size.
Verdict judge_growth(Verdict by_slope, double slope, double at_largest, double growth_threshold,
                     double cost_threshold);

}  // namespace ndevm::analysis
