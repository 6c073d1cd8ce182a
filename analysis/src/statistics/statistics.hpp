// Summaries and intervals, as pure functions.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

Description describe(std::span<const double> values);
/// Interpolates between the two nearest of the `sorted` values.
double quantile(std::span<const double> sorted, double share);

Estimate mean_of(std::span<const double> values);
/// The logarithm of sum(top) / sum(bottom) over pairs, with its error by the delta method.
Estimate log_ratio_of_sums(std::span<const double> top, std::span<const double> bottom);
/// The mean of independent estimates, with Welch and Satterthwaite's degrees of freedom.
Estimate mean_of_estimates(std::span<const Estimate> estimates);

/// The mean without so many of the lowest and the highest values, with its error as Tukey and
/// McLaughlin (1963) give it. At least one value must remain.
Estimate trimmed_mean(std::vector<double> values, std::size_t lowest, std::size_t highest);

struct Line {
  double intercept = 0;
  Estimate slope;
  double r2 = 0;
};

/// Least squares; none for fewer than three points or one distinct x.
std::optional<Line> fit_line(std::span<const double> x, std::span<const double> y);

double student_quantile(double probability, double freedom);

}  // namespace ndevm::analysis
