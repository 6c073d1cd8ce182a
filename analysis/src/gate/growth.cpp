#include "gate/growth.hpp"

#include <algorithm>
#include <cmath>

#include "gate/verdict_rules.hpp"

namespace ndevm::analysis {
namespace {

using Costs = std::vector<CostsBySize::Cost>;

// An exponent is judged only over sizes that span this factor.
constexpr double kLeastSizeSpan = 4;
// Where the largest shapes cost no more than before, the exponent must rise this many thresholds.
constexpr double kSteepRise = 5;
// A rise like this is growth whatever was added: a search that was logarithmic is linear now.
constexpr double kChangeOfClass = 0.5;

double largest_size(const Costs& costs) {
  return std::ranges::max(costs, {}, &CostsBySize::Cost::size).size;
}

template <class Value>
std::optional<Line> power_law(const Costs& costs, Value value) {
  if (costs.empty()) return std::nullopt;
  const double smallest = std::ranges::min(costs, {}, &CostsBySize::Cost::size).size;
  if (largest_size(costs) < kLeastSizeSpan * smallest) return std::nullopt;
  std::vector<double> sizes;
  std::vector<double> values;
  for (const auto& cost : costs) {
    sizes.push_back(std::log(cost.size));
    values.push_back(std::log(value(cost)));
  }
  return fit_line(sizes, values);
}

struct AddedCost {
  double exponent;
  bool is_growth;
};

/// None unless cost was only added, and over enough sizes to have an exponent.
std::optional<AddedCost> added_cost(const Costs& costs, GrowthLimits limits) {
  Costs risen;
  double large_was = 0;
  double large_is = 0;
  const double largest = largest_size(costs);
  for (const auto& cost : costs) {
    if (std::log(cost.is / cost.was) < -limits.cost) return std::nullopt;
    if (cost.is > cost.was) risen.push_back(cost);
    if (2 * cost.size < largest) continue;
    large_was += cost.was;
    large_is += cost.is;
  }
  const auto added = power_law(risen, [](const auto& cost) { return cost.is - cost.was; });
  const auto base = power_law(risen, [](const auto& cost) { return cost.was; });
  if (!added || !base) return std::nullopt;
  // Fixed costs put the base's exponent under 1, though it grows linearly in the end.
  const double excess = added->slope.value - std::max(1.0, base->slope.value);
  // A term lifts the exponent of a sum by its excess times its share.
  const double rise = excess * (1 - large_was / large_is);
  return AddedCost{added->slope.value,
                   std::log(large_is / large_was) > limits.cost && rise > limits.rise};
}

// Saving a fixed cost on small shapes raises the exponent too, and is no regression.
Verdict judge_by_slope(Verdict by_slope, double slope, double at_largest, GrowthLimits limits) {
  if (by_slope != Verdict::regression && by_slope != Verdict::improvement) {
    return Verdict::unchanged;
  }
  if (std::abs(slope) > kSteepRise * limits.rise) return by_slope;
  if (judge_exact(at_largest, limits.cost) == by_slope) return by_slope;
  return by_slope == Verdict::regression ? Verdict::inconclusive : Verdict::unchanged;
}

}  // namespace

void CostsBySize::add(double size, double was, double is) {
  if (size > 0 && was > 0 && is > 0) costs_.push_back({size, was, is});
}

std::optional<Line> CostsBySize::ratio_line() const {
  return power_law(costs_, [](const Cost& cost) { return cost.is / cost.was; });
}

GrowthVerdict CostsBySize::judge(const Line& ratios, Verdict by_slope, GrowthLimits limits) const {
  const double slope = ratios.slope.value;
  if (std::abs(slope) < kChangeOfClass) {
    // What the new run saves is what the base adds to it.
    Costs costs = costs_;
    if (slope < 0) std::ranges::for_each(costs, [](Cost& cost) { std::swap(cost.was, cost.is); });
    if (const auto added = added_cost(costs, limits)) {
      const Verdict changed = slope < 0 ? Verdict::improvement : Verdict::regression;
      return {added->is_growth ? changed : Verdict::unchanged, added->exponent};
    }
  }
  const double at_largest = ratios.intercept + slope * std::log(largest_size(costs_));
  return {judge_by_slope(by_slope, slope, at_largest, limits)};
}

}  // namespace ndevm::analysis
