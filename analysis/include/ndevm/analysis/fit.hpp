// The trendline t = a x^b, by least squares on logarithms.
#pragma once

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>
#include <string>

namespace ndevm::analysis {

struct PowerFit {
  /// Why there is no fit: "too few points", "one distinct size", "values out of range", or a reason
  /// of a report's own. When it is not empty, only `points` and `dropped` are set.
  std::string reason;
  double a = 0;
  double b = 0;
  double b_low = 0;  ///< With `b_high`, a 95% interval from a seeded bootstrap over the points.
  double b_high = 0;
  double r2 = 0;  ///< On logarithms; 1 if every t is the same.
  /// The exponent over the points from the median x up, where those can be fitted.
  std::optional<double> b_upper;
  std::size_t points = 0;
  std::size_t dropped = 0;  ///< Points without a logarithm, such as empty shapes.

  bool ok() const { return reason.empty(); }
};

/// `x` and `t` have the same length. No field of the result is NaN or infinite.
PowerFit fit_power_law(std::span<const double> x, std::span<const double> t);

/// The fields above, with null for those that are not set.
nlohmann::ordered_json fit_json(const PowerFit& fit);

}  // namespace ndevm::analysis
