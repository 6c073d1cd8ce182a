#include "gate/verdict_rules.hpp"

#include <algorithm>
#include <cmath>

namespace ndevm::analysis {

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

double least_noisy_change(double reach, double threshold) {
  return std::max(threshold, threshold / 2 + reach);
}

}  // namespace ndevm::analysis
