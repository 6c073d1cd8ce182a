// The values in which summaries and verdicts state what is known, and how well.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace ndevm::analysis {

struct Interval {
  double low = 0;
  double high = 0;

  bool contains(double value) const { return low <= value && value <= high; }
};

struct Description {
  std::size_t count = 0;
  double min = 0;
  double max = 0;
  double median = 0;
  double mean = 0;
  double sd = 0;  ///< With n - 1 in the divisor; 0 for a single value.
};

/// 0 for no values.
double median(std::vector<double> values);

/// An estimate with its standard error. Without degrees of freedom it has no interval.
struct Estimate {
  double value = 0;
  double error = 0;
  double freedom = 0;

  /// Student's interval, which misses with probability `alpha`.
  std::optional<Interval> interval(double alpha = 0.05) const;
};

/// The variance of a logarithm, and how well it is known.
struct LogNoise {
  double variance = 0;
  double freedom = 0;
};

}  // namespace ndevm::analysis
