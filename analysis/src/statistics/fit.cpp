#include "ndevm/analysis/fit.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <numbers>
#include <stdexcept>
#include <vector>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kResamples = 1000;

// A linear congruential generator (Knuth's MMIX constants), of which only the high half is used.
// The standard distributions would give other intervals under another standard library.
class Resampler {
 public:
  std::size_t below(std::size_t count) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return (state_ >> 32) * count >> 32;
  }

 private:
  std::uint64_t state_ = 1;
};

// The slopes of resamples, sorted. A resample with one distinct x has none and is drawn again.
std::vector<double> bootstrap_slopes(std::span<const double> x, std::span<const double> y) {
  const std::size_t count = x.size();
  const double* const xs = x.data();
  const double* const ys = y.data();
  Resampler resampler;
  std::vector<double> slopes;
  while (slopes.size() < kResamples) {
    // Sums are taken about the first point drawn, which keeps them small and exact for equal x.
    const std::size_t first = resampler.below(count);
    double sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (std::size_t drawn = 1; drawn < count; ++drawn) {
      const std::size_t point = resampler.below(count);
      const double across = xs[point] - xs[first];
      const double up = ys[point] - ys[first];
      sum_x += across;
      sum_y += up;
      sum_xx += across * across;
      sum_xy += across * up;
    }
    const auto size = static_cast<double>(count);
    const double spread = sum_xx - sum_x * sum_x / size;
    if (spread > 0) slopes.push_back((sum_xy - sum_x * sum_y / size) / spread);
  }
  std::sort(slopes.begin(), slopes.end());
  return slopes;
}

// Plain percentiles are too narrow for few points. Hesterberg (2015) moves them out as far as
// Student's distribution lies beyond the normal one.
double expanded_tail(std::size_t points) {
  const auto count = static_cast<double>(points);
  const double reach = std::sqrt(count / (count - 2)) * student_quantile(0.975, count - 2);
  return std::erfc(reach / std::numbers::sqrt2) / 2;
}

std::optional<double> upper_slope(const std::vector<double>& x, const std::vector<double>& y) {
  const double middle = median(x);
  std::vector<double> upper_x;
  std::vector<double> upper_y;
  for (std::size_t point = 0; point < x.size(); ++point) {
    if (x[point] < middle) continue;
    upper_x.push_back(x[point]);
    upper_y.push_back(y[point]);
  }
  const auto line = fit_line(upper_x, upper_y);
  return line ? std::optional(line->slope.value) : std::nullopt;
}

}  // namespace

PowerFit fit_power_law(std::span<const double> x, std::span<const double> t) {
  if (x.size() != t.size()) throw std::invalid_argument("x and t differ in length");
  std::vector<double> log_x;
  std::vector<double> log_t;
  for (std::size_t point = 0; point < x.size(); ++point) {
    if (x[point] > 0 && t[point] > 0 && std::isfinite(x[point]) && std::isfinite(t[point])) {
      log_x.push_back(std::log(x[point]));
      log_t.push_back(std::log(t[point]));
    }
  }
  PowerFit fit{.points = log_x.size(), .dropped = x.size() - log_x.size()};
  const auto line = fit_line(log_x, log_t);
  if (!line) {
    fit.reason = fit.points < 3 ? "too few points" : "one distinct size";
    return fit;
  }
  if (!std::isnormal(std::exp(line->intercept))) {
    fit.reason = "values out of range";
    return fit;
  }
  fit.a = std::exp(line->intercept);
  fit.b = line->slope.value;
  fit.r2 = line->r2;
  const std::vector<double> slopes = bootstrap_slopes(log_x, log_t);
  const double tail = expanded_tail(fit.points);
  fit.b_low = std::min(fit.b, quantile(slopes, tail));
  fit.b_high = std::max(fit.b, quantile(slopes, 1 - tail));
  // A handful of points has too few distinct resamples to show how little it says.
  if (const auto classical = line->slope.interval(); classical && fit.points < 10) {
    fit.b_low = std::min(fit.b_low, classical->low);
    fit.b_high = std::max(fit.b_high, classical->high);
  }
  fit.b_upper = upper_slope(log_x, log_t);
  return fit;
}

nlohmann::ordered_json fit_json(const PowerFit& fit) {
  using Json = nlohmann::ordered_json;
  const auto fitted = [&](double value) { return fit.ok() ? Json(value) : Json(); };
  Json json;
  json["a"] = fitted(fit.a);
  json["b"] = fitted(fit.b);
  json["b_low"] = fitted(fit.b_low);
  json["b_high"] = fitted(fit.b_high);
  json["r2"] = fitted(fit.r2);
  json["points"] = fit.points;
  json["dropped"] = fit.dropped;
  json["b_upper"] = fit.b_upper ? Json(*fit.b_upper) : Json();
  if (!fit.ok()) json["reason"] = fit.reason;
  return json;
}

}  // namespace ndevm::analysis
