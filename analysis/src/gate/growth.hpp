// Whether a cost grows faster with size than it did.
#pragma once

#include <optional>
#include <vector>

#include "ndevm/analysis/verdicts.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

/// A rise in exponent, and the logarithm of a ratio of costs.
struct GrowthLimits {
  double rise;
  double cost;
};

struct GrowthVerdict {
  Verdict verdict;
  /// Of the added or the saved cost, where that decided.
  std::optional<double> added_exponent;
};

/// The cost of each shape of a case, in the base and in the new run.
class CostsBySize {
 public:
  /// No power law passes through 0, so a shape with any is left out.
  void add(double size, double was, double is);

  /// Of the log ratio against log size; none if the sizes are too few or too close.
  [[nodiscard]] std::optional<Line> ratio_line() const;

  /// `by_slope` is the verdict on the slope of `ratio_line` alone.
  [[nodiscard]] GrowthVerdict judge(const Line& ratios, Verdict by_slope,
                                    GrowthLimits limits) const;

  struct Cost {
    double size;
    double was;
    double is;
  };

 private:
  std::vector<Cost> costs_;
};

}  // namespace ndevm::analysis
