#include "growth/levels.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kMostUnmergedSizes = 32;
/// How many standard deviations from its level's median make a measurement a stray one.
constexpr double kStrayDeviations = 3.5;

// From the median gap between two measurements of one level, which strays hardly move.
double robust_deviation(const std::vector<std::vector<double>>& groups) {
  constexpr double median_gap_of_normals = 0.954;
  std::vector<double> gaps;
  for (const std::vector<double>& values : groups) {
    const std::size_t half = values.size() / 2;
    for (std::size_t at = 0; half > 0 && at + half < values.size(); ++at) {
      gaps.push_back(std::abs(values[at + half] - values[at]));
    }
  }
  return median(gaps) / median_gap_of_normals;
}

// Of two middle values the lower, because a disturbance only ever adds time.
double lower_median(std::vector<double> values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>((values.size() - 1) / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace

LogPoints::LogPoints(std::span<const double> x, std::span<const double> t) {
  if (x.size() != t.size()) throw std::invalid_argument("x and t differ in length");
  for (std::size_t at = 0; at < x.size(); ++at) {
    const Measurement point{x[at], std::log(x[at]), std::log(t[at])};
    if (std::isfinite(point.log_x) && std::isfinite(point.log_t)) sorted_.push_back(point);
  }
  std::ranges::stable_sort(sorted_, {}, &Measurement::x);
}

// A group ends when it holds its share of the sizes or of their range, so that neither crowded nor
// lonely sizes are lost.
std::vector<std::span<const LogPoints::Measurement>> LogPoints::groups() const {
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at < sorted_.size(); ++at) {
    if (at == 0 || sorted_[at].x != sorted_[at - 1].x) starts.push_back(at);
  }
  const std::size_t sizes = starts.size();
  starts.push_back(sorted_.size());
  constexpr std::size_t shares = kMostUnmergedSizes / 2;
  std::vector<std::span<const Measurement>> found;
  for (std::size_t first = 0, end = 1; first < sizes; first = end++) {
    const double widest = (sorted_.back().log_x - sorted_.front().log_x) / shares;
    while (sizes > kMostUnmergedSizes && end < sizes && (end - first) * shares < sizes &&
           sorted_[starts[end]].log_x - sorted_[starts[first]].log_x < widest) {
      ++end;
    }
    found.push_back(std::span(sorted_).subspan(starts[first], starts[end] - starts[first]));
  }
  return found;
}

Levels LogPoints::levels(const std::function<double(double)>& log_trend) const {
  const auto grouped = groups();
  std::vector<std::vector<double>> offsets(grouped.size());
  for (std::size_t group = 0; group < grouped.size(); ++group) {
    for (const Measurement& point : grouped[group]) {
      offsets[group].push_back(point.log_t - log_trend(point.x));
    }
  }
  const double reach = kStrayDeviations * robust_deviation(offsets);
  Levels found;
  double squares = 0;
  for (std::size_t group = 0; group < grouped.size(); ++group) {
    const auto points = grouped[group];
    const double middle = lower_median(offsets[group]);
    Level level{.sizes = {points.front().x, points.back().x}};
    double sum = 0;
    for (std::size_t at = 0; at < points.size(); ++at) {
      const double gap = offsets[group][at] - middle;
      if (std::abs(gap) > reach) continue;
      ++level.count;
      level.log_x += points[at].log_x;
      sum += gap;
      squares += gap * gap;
    }
    const auto count = static_cast<double>(level.count);
    level.log_x /= count;
    level.log_t = middle + sum / count + log_trend(std::exp(level.log_x));
    squares -= sum * sum / count;
    found.within.freedom += count - 1;
    found.merges_sizes = found.merges_sizes || level.sizes.low < level.sizes.high;
    found.rows.push_back(level);
  }
  found.within.variance = std::max(squares, 0.0) / std::max(found.within.freedom, 1.0);
  return found;
}

}  // namespace ndevm::analysis
