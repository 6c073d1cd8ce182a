#include "report/speedup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "documents/table.hpp"

namespace ndevm::analysis {
namespace {

/// Nothing is called "no difference" while this factor either way is still open.
constexpr double kLargeSpeedup = 1.5;
constexpr const char* kNoDifference = "no detectable difference";

bool is_large(double log_speedup) { return std::abs(log_speedup) > std::log(kLargeSpeedup); }

/// Over the pairs in which both times are positive.
Estimate mean_log_ratio(std::span<const double> baseline, std::span<const double> subject) {
  std::vector<double> logs;
  for (std::size_t at = 0; at < std::min(baseline.size(), subject.size()); ++at) {
    if (baseline[at] > 0 && subject[at] > 0) logs.push_back(std::log(baseline[at] / subject[at]));
  }
  return mean_of(logs);
}

void estimate_speedup(const std::vector<double>& baseline, const std::vector<double>& subject,
                      Speedup& speedup) {
  speedup.total = log_ratio_of_sums(baseline, subject);
  speedup.paired = mean_log_ratio(baseline, subject);
}

void estimate_over_repetitions(std::span<const double> baseline, std::span<const double> subject,
                               Speedup& speedup) {
  std::vector<double> tops;
  std::vector<double> bottoms;
  for (std::size_t at = 0; at < std::min(baseline.size(), subject.size()); ++at) {
    if (baseline[at] <= 0 || subject[at] <= 0) continue;
    tops.push_back(baseline[at]);
    bottoms.push_back(subject[at]);
  }
  if (tops.size() > 1) estimate_speedup(tops, bottoms, speedup);
}

/// The noise in one input's speed-up, from each input's mean over its repetitions. It is pooled by
/// a median, which one slow call does not move, at the price of half the degrees of freedom.
LogNoise noise_of_repetitions(std::span<const Estimate> means) {
  std::vector<double> variances;
  double freedom = 0;
  for (const Estimate& mean : means) {
    if (mean.freedom <= 0) continue;
    // An estimated variance is usually below the true one, by this share (Wilson and Hilferty).
    const double usual_share = std::pow(1 - 2 / (9 * mean.freedom), 3);
    variances.push_back(mean.error * mean.error / usual_share);
    freedom += mean.freedom;
  }
  if (variances.empty()) return {};
  // A time is a median, whose variance is up to this multiple of a mean's.
  return {std::numbers::pi / 2 * median(variances), freedom / 2};
}

// One measure for both sides: bytes allocated and bytes resident cannot be set side by side.
const MeasureRow* memory_measure(const Series& baseline, const Series& subject) {
  for (const MeasureRow& measure : counted_measures()) {
    const auto is_in = [&](const Series& series) {
      return std::ranges::any_of(series.points, [&](const Point& point) {
        return series.value(point, measure).has_value();
      });
    };
    if (measure.unit == "bytes" && (is_in(baseline) || is_in(subject))) return &measure;
  }
  return nullptr;
}

}  // namespace

Estimate Contest::across(Estimate Speedup::*which) const {
  std::vector<Estimate> estimates(rows.size());
  std::ranges::transform(rows, estimates.begin(), which);
  return mean_of_estimates(estimates);
}

std::optional<Speedup> measure_speedup(const Series& baseline, const Series& subject, SizeKind x) {
  auto pairs = same_shapes(baseline, subject);
  std::erase_if(pairs, [](auto pair) { return !pair.first->timed() || !pair.second->timed(); });

  Speedup speedup{&baseline, &subject};
  const MeasureRow* memory = memory_measure(baseline, subject);
  std::vector<double> tops;
  std::vector<double> bottoms;
  double top_sum = 0, bottom_sum = 0, top_best = 0, bottom_best = 0, vertices = 0;
  std::vector<Estimate> means;
  for (const auto& [top, bottom] : pairs) {
    // The first call is the coldest, so more passes would favour one side.
    const std::size_t tries = std::min(top->repetitions, bottom->repetitions);
    speedup.unequal_passes = speedup.unequal_passes || top->repetitions != bottom->repetitions;
    const double top_time = baseline.time_over(*top, tries);
    const double bottom_time = subject.time_over(*bottom, tries);
    if (top_time <= 0 || bottom_time <= 0) continue;
    tops.push_back(top_time);
    bottoms.push_back(bottom_time);
    speedup.sizes.push_back(bottom->size(x));
    speedup.ratios.push_back(top_time / bottom_time);
    means.push_back(mean_log_ratio(baseline.times(*top), subject.times(*bottom)));
    top_sum += top_time;
    bottom_sum += bottom_time;
    top_best += std::ranges::min(baseline.times(*top).first(tries));
    bottom_best += std::ranges::min(subject.times(*bottom).first(tries));
    vertices += std::max(top->extreme_vertices, bottom->extreme_vertices);
    if (memory == nullptr) continue;
    speedup.baseline_peak =
        std::max(speedup.baseline_peak, baseline.value(*top, *memory).value_or(-1));
    speedup.subject_peak =
        std::max(speedup.subject_peak, subject.value(*bottom, *memory).value_or(-1));
  }
  if (tops.empty()) return std::nullopt;
  estimate_speedup(tops, bottoms, speedup);
  if (pairs.size() == 1) {
    estimate_over_repetitions(baseline.times(*pairs[0].first), subject.times(*pairs[0].second),
                              speedup);
  }
  speedup.best = top_best > 0 && bottom_best > 0 ? top_best / bottom_best : top_sum / bottom_sum;
  if (vertices > 0) {
    speedup.baseline_ns_per_vertex = top_sum / vertices;
    speedup.subject_ns_per_vertex = bottom_sum / vertices;
  }
  speedup.growth = fit_power_law(speedup.sizes, speedup.ratios);
  speedup.crossovers = find_crossovers(speedup.sizes, speedup.ratios, noise_of_repetitions(means));
  return speedup;
}

std::string speedup_verdict(const Estimate& log_speedup) {
  const auto interval = log_speedup.interval();
  if (!interval) return "one timing: no interval";
  if (!interval->contains(0)) return interval->low > 0 ? "faster" : "slower";
  return is_large(interval->low) || is_large(interval->high) ? "too few timings to tell"
                                                             : kNoDifference;
}

std::string speedup_verdict(const Speedup& row) {
  if (row.crossovers.empty()) {
    const std::string verdict = speedup_verdict(row.paired);
    return verdict == kNoDifference && is_large(row.total.value) ? "alike but for a few inputs"
                                                                 : verdict;
  }
  std::string words;
  for (const Crossover& crossover : row.crossovers) {
    words += fmt::format("{} {} {}, ", crossover.subject_wins_above() ? "slower" : "faster",
                         words.empty() ? "below" : "from there to", significant(crossover.size));
  }
  return words + (row.crossovers.back().subject_wins_above() ? "faster above" : "slower above");
}

}  // namespace ndevm::analysis
