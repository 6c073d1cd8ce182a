#include "gate/verdict_rules.hpp"

#include <cmath>

namespace ndevm::analysis {
namespace {

// Where the largest shapes cost no more than before, the exponent must rise this many thresholds.
constexpr double kSteepRise = 5;

}  // namespace

Verdict judge_exact(double change, double threshold) {
  if (std::abs(change) <= threshold) return Verdict::unchanged;
  return change > 0 ? Verdict::regression : Verdict::improvement;
}

// Code layout alone moves a time by a little, and for good: an interval that merely excludes zero
// is no evidence. So a change must pass the threshold, and its whole interval half of it.
Verdict judge_noisy(double change, const std::optional<Interval>& interval, double threshold) {
  if (!interval) return Verdict::inconclusive;
  if (change > threshold && interval->low > threshold / 2) return Verdict::regression;
  if (change < -threshold && interval->high < -threshold / 2) return Verdict::improvement;
  const bool within = interval->low >= -threshold && interval->high <= threshold;
  return within ? Verdict::unchanged : Verdict::inconclusive;
}

// Saving a fixed cost on small shapes raises the exponent too, and is no regression.
Verdict judge_growth(Verdict by_slope, double slope, double at_largest, double growth_threshold,
                     double cost_threshold) {
  if (by_slope != Verdict::regression && by_slope != Verdict::improvement) {
    return Verdict::unchanged;
  }
  if (std::abs(slope) > kSteepRise * growth_threshold) return by_slope;
  if (judge_exact(at_largest, cost_threshold) == by_slope) return by_slope;
  return by_slope == Verdict::regression ? Verdict::inconclusive : Verdict::unchanged;
}

}  // namespace ndevm::analysis
