#include "report/speedup.hpp"

#include <algorithm>
#include <cmath>

namespace ndevm::analysis {
namespace {

void estimate_speedup(const std::vector<double>& baseline, const std::vector<double>& subject,
                      Speedup& speedup) {
  std::vector<double> logs(baseline.size());
  for (std::size_t at = 0; at < logs.size(); ++at) logs[at] = std::log(baseline[at] / subject[at]);
  speedup.total = log_ratio_of_sums(baseline, subject);
  speedup.paired = mean_of(logs);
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

// Two trendlines always cross somewhere. It counts only if the shapes on each side bear it out.
std::optional<Crossover> find_crossover(const Speedup& speedup) {
  const PowerFit& fit = speedup.growth;
  if (!fit.ok() || Interval{fit.b_low, fit.b_high}.contains(0)) return std::nullopt;
  const double size = std::exp(-std::log(fit.a) / fit.b);
  std::vector<double> below;
  std::vector<double> above;
  for (std::size_t at = 0; at < speedup.sizes.size(); ++at) {
    if (speedup.sizes[at] <= 0) continue;
    const double towards_winner = std::log(speedup.ratios[at]) * (fit.b > 0 ? 1 : -1);
    (speedup.sizes[at] < size ? below : above).push_back(towards_winner);
  }
  const auto before = mean_of(below).interval();
  const auto after = mean_of(above).interval();
  if (!before || !after || before->high >= 0 || after->low <= 0) return std::nullopt;
  return Crossover{size, fit.b > 0};
}

// A contest for each machine, so that a mean across workloads never mixes two.
void add_contests(const Run& run, const RatioSpec& ratio, std::vector<Contest>& contests) {
  const auto fits = [](const RatioSide& side, const Series& series) {
    return (side.label.empty() || side.label == series.label) &&
           (side.workload.empty() || side.workload == series.workload);
  };
  for (const std::string& machine : run.machines) {
    Contest contest{ratio.name};
    for (const Series& subject : run.series) {
      if (subject.machine != machine || !fits(ratio.subject, subject)) continue;
      if (!ratio.workloads.empty() && std::ranges::count(ratio.workloads, subject.workload) == 0) {
        continue;
      }
      RatioSide partner = ratio.baseline;
      if (partner.label.empty()) partner.label = subject.label;
      if (partner.workload.empty()) partner.workload = subject.workload;
      for (const Series& baseline : run.series) {
        if (baseline.machine != machine || !fits(partner, baseline)) continue;
        if (auto speedup = measure_speedup(baseline, subject, run.report.x)) {
          contest.rows.push_back(std::move(*speedup));
        }
      }
    }
    if (!contest.rows.empty()) contests.push_back(std::move(contest));
  }
}

// Labels of one group, the reference first.
std::vector<std::string> labels_of_group(const Run& run, const std::string& group) {
  std::vector<std::string> labels;
  for (const bool only_reference : {true, false}) {
    for (const Series& series : run.series) {
      if (series.group != group) continue;
      if (series.reference || !only_reference) rank_in(labels, series.label);
    }
  }
  return labels;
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
  if (pairs.empty()) return std::nullopt;

  Speedup speedup{&baseline, &subject};
  std::vector<double> tops;
  std::vector<double> bottoms;
  double top_sum = 0, bottom_sum = 0, top_best = 0, bottom_best = 0, vertices = 0;
  for (const auto& [top, bottom] : pairs) {
    tops.push_back(top->time);
    bottoms.push_back(bottom->time);
    speedup.sizes.push_back(bottom->size(x));
    speedup.ratios.push_back(top->time / bottom->time);
    top_sum += top->time;
    bottom_sum += bottom->time;
    // More tries would favour one side.
    const std::size_t tries = std::min(top->repetitions, bottom->repetitions);
    top_best += std::ranges::min(baseline.times(*top).first(tries));
    bottom_best += std::ranges::min(subject.times(*bottom).first(tries));
    vertices += std::max(top->extreme_vertices, bottom->extreme_vertices);
    speedup.baseline_peak = std::max(speedup.baseline_peak, top->peak_bytes);
    speedup.subject_peak = std::max(speedup.subject_peak, bottom->peak_bytes);
  }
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
  speedup.crossover = find_crossover(speedup);
  return speedup;
}

std::vector<Contest> find_contests(const Run& run) {
  std::vector<std::string> groups;
  for (const Series& series : run.series) rank_in(groups, series.group);
  std::vector<Contest> contests;
  for (const std::string& group : groups) {
    const std::vector<std::string> labels = labels_of_group(run, group);
    for (std::size_t first = 0; first < labels.size(); ++first) {
      for (std::size_t second = first + 1; second < labels.size(); ++second) {
        RatioSpec pair{.baseline = {.label = labels[first]}, .subject = {.label = labels[second]}};
        const std::size_t known = contests.size();
        add_contests(run, pair, contests);
        // Where neither is the reference, the slower is the baseline: "20 times" reads best.
        if (first > 0 && contests.size() > known &&
            contests[known].across(&Speedup::total).value < 0) {
          contests.resize(known);
          std::swap(pair.baseline, pair.subject);
          add_contests(run, pair, contests);
        }
      }
    }
  }
  for (const RatioSpec& ratio : run.report.ratios) add_contests(run, ratio, contests);
  return contests;
}

std::string speedup_verdict(const Estimate& log_speedup) {
  const auto interval = log_speedup.interval();
  if (!interval) return "one timing: no interval";
  if (interval->contains(0)) return "no detectable difference";
  return interval->low > 0 ? "faster" : "slower";
}

}  // namespace ndevm::analysis
