#include "statistics/statistics.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace ndevm::analysis {
namespace {

Eigen::Map<const Eigen::ArrayXd> as_array(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

}  // namespace

double student_quantile(double probability, double freedom) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return boost::math::quantile(boost::math::students_t_distribution<double, InDoubles>(freedom),
                               probability);
}

double quantile(std::span<const double> sorted, double share) {
  const double position = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const std::size_t above = std::min(below + 1, sorted.size() - 1);
  return std::lerp(sorted[below], sorted[above], position - static_cast<double>(below));
}

double median(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  if (values.size() % 2 == 1) return *middle;
  return (*middle + *std::max_element(values.begin(), middle)) / 2;
}

Description describe(std::span<const double> values) {
  if (values.empty()) return {};
  const auto array = as_array(values);
  const double mean = array.mean();
  const auto freedom = static_cast<double>(values.size() - 1);
  return {.count = values.size(),
          .min = array.minCoeff(),
          .max = array.maxCoeff(),
          .median = median({values.begin(), values.end()}),
          .mean = mean,
          .sd = freedom > 0 ? std::sqrt((array - mean).square().sum() / freedom) : 0};
}

std::optional<Interval> Estimate::interval(double alpha) const {
  if (freedom <= 0) return std::nullopt;
  const double reach = student_quantile(1 - alpha / 2, freedom) * error;
  return Interval{value - reach, value + reach};
}

Estimate mean_of(std::span<const double> values) {
  if (values.empty()) return {};
  const Description all = describe(values);
  const auto count = static_cast<double>(all.count);
  return {all.mean, all.sd / std::sqrt(count), count - 1};
}

Estimate log_ratio_of_sums(std::span<const double> top, std::span<const double> bottom) {
  const auto tops = as_array(top);
  const auto bottoms = as_array(bottom);
  const Eigen::ArrayXd influence = tops / tops.mean() - bottoms / bottoms.mean();
  Estimate estimate = mean_of({influence.data(), top.size()});
  estimate.value = std::log(tops.sum() / bottoms.sum());
  // Where a few large shapes make up most of the total, they alone inform its error.
  const double effective = tops.sum() * tops.sum() / tops.square().sum();
  estimate.freedom = std::min(estimate.freedom, effective);
  return estimate;
}

Estimate mean_of_estimates(std::span<const Estimate> estimates) {
  double sum = 0;
  double variance = 0;
  double spread = 0;
  bool has_errors = true;
  for (const Estimate& estimate : estimates) {
    sum += estimate.value;
    variance += estimate.error * estimate.error;
    has_errors = has_errors && estimate.freedom > 0;
    if (has_errors) spread += std::pow(estimate.error, 4) / estimate.freedom;
  }
  const auto count = static_cast<double>(estimates.size());
  if (!has_errors) return {sum / count};
  return {sum / count, std::sqrt(variance) / count, spread > 0 ? variance * variance / spread : 1};
}

Estimate trimmed_mean(std::vector<double> values, std::size_t lowest, std::size_t highest) {
  std::sort(values.begin(), values.end());
  const auto kept = as_array(std::span(values).subspan(lowest, values.size() - lowest - highest));
  const auto count = static_cast<double>(kept.size());
  if (kept.size() < 2) return {kept.mean()};
  const Eigen::ArrayXd clamped = as_array(values).max(kept.minCoeff()).min(kept.maxCoeff());
  const double squares = (clamped - clamped.mean()).square().sum();
  return {kept.mean(), std::sqrt(squares / (count * (count - 1))), count - 1};
}

std::optional<Line> fit_line(std::span<const double> x, std::span<const double> y) {
  const auto xs = as_array(x);
  const auto ys = as_array(y);
  if (x.size() < 3 || xs.minCoeff() == xs.maxCoeff()) return std::nullopt;
  // Centring makes the two columns of the design orthogonal, so the solution is a projection.
  const Eigen::VectorXd across = xs - xs.mean();
  const Eigen::VectorXd up = ys - ys.mean();
  const double slope = across.dot(up) / across.squaredNorm();
  const double unexplained = (up - slope * across).squaredNorm();
  const auto freedom = static_cast<double>(x.size() - 2);
  const bool level = ys.minCoeff() == ys.maxCoeff();
  return Line{.intercept = ys.mean() - slope * xs.mean(),
              .slope = {slope, std::sqrt(unexplained / freedom / across.squaredNorm()), freedom},
              .r2 = level ? 1 : std::max(0.0, 1 - unexplained / up.squaredNorm())};
}

}  // namespace ndevm::analysis
