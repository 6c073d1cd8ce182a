// Decides which series are compared with which.
#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "record/name_order.hpp"
#include "report/quantity.hpp"
#include "report/speedup.hpp"

namespace ndevm::analysis {
namespace {

/// Pairs grow with the square of the labels, and nobody reads more than fifteen.
constexpr std::size_t kLabelsComparedInPairs = 6;

using Rivals = std::vector<std::pair<const Series*, const Series*>>;

Contest contest_of(const Rivals& rivals, SizeKind x, const std::string& name = {}) {
  Contest contest{name};
  for (const auto& [baseline, subject] : rivals) {
    if (auto speedup = measure_speedup(*baseline, *subject, x)) {
      contest.rows.push_back(std::move(*speedup));
    }
  }
  return contest;
}

void add_count_ratios(const Series& baseline, const Series& subject, Summary& summary) {
  const auto pairs = same_shapes(baseline, subject);
  for (const Quantity& measure : work_quantities(subject)) {
    // Work adds up over inputs, and a peak does not.
    if (!measure.measure || measure.measure->unit == "bytes") continue;
    CountRatio ratio{&baseline, &subject, measure.name};
    for (const auto& [top, bottom] : pairs) {
      const auto theirs = measure.number(*summary.run, baseline, top - baseline.points.data());
      const auto ours = measure.number(*summary.run, subject, bottom - subject.points.data());
      if (!top->ok() || !bottom->ok() || !theirs || !ours) continue;
      ++ratio.shapes;
      ratio.baseline_total += *theirs;
      ratio.subject_total += *ours;
    }
    if (ratio.shapes > 0) summary.count_ratios.push_back(std::move(ratio));
  }
}

// A contest for each machine, so that a mean across workloads never mixes two.
void add_group_contests(std::vector<const Series*> group, Summary& summary) {
  std::ranges::stable_sort(group, std::greater{}, &Series::reference);
  NameOrder labels;
  std::map<std::pair<std::size_t, std::string>, std::vector<const Series*>> places;
  for (const Series* series : group) {
    labels.rank(series->label);
    if (series->count(Status::ok) == 0) continue;
    places[{series->workload_rank, series->machine}].push_back(series);
  }
  const bool all_pairs = labels.names().size() <= kLabelsComparedInPairs;
  std::map<std::tuple<std::size_t, std::size_t, std::string>, Rivals> pairings;
  for (const auto& [place, present] : places) {
    for (std::size_t first = 0; first < (all_pairs ? present.size() : 1); ++first) {
      for (std::size_t second = first + 1; second < present.size(); ++second) {
        pairings[{labels.rank(present[first]->label), labels.rank(present[second]->label),
                  place.second}]
            .emplace_back(present[first], present[second]);
      }
    }
  }
  for (auto& [key, rivals] : pairings) {
    Contest contest = contest_of(rivals, summary.x);
    // Where neither is the reference, the slower is the baseline: "20 times" reads best.
    if (std::get<0>(key) > 0 && !contest.rows.empty() &&
        contest.across(&Speedup::total).value < 0) {
      for (auto& [baseline, subject] : rivals) std::swap(baseline, subject);
      contest = contest_of(rivals, summary.x);
    }
    if (!contest.rows.empty()) summary.contests.push_back(std::move(contest));
    for (const auto& [baseline, subject] : rivals) add_count_ratios(*baseline, *subject, summary);
  }
}

void add_ratio_contests(const std::vector<RatioSpec>& ratios, Summary& summary) {
  const Run& run = *summary.run;
  std::map<std::tuple<std::string, std::string, std::string>, const Series*> named;
  for (const Series& series : run.series) {
    named[{series.label, series.workload, series.machine}] = &series;
  }
  const auto either = [](const std::string& set, const std::string& own) {
    return set.empty() ? own : set;
  };
  for (const RatioSpec& ratio : ratios) {
    const std::set<std::string> workloads(ratio.workloads.begin(), ratio.workloads.end());
    std::map<std::string, Rivals> by_machine;
    for (const Series& subject : run.series) {
      if (either(ratio.subject.label, subject.label) != subject.label ||
          either(ratio.subject.workload, subject.workload) != subject.workload ||
          (!workloads.empty() && !workloads.contains(subject.workload))) {
        continue;
      }
      const auto baseline =
          named.find({either(ratio.baseline.label, subject.label),
                      either(ratio.baseline.workload, subject.workload), subject.machine});
      if (baseline == named.end()) continue;
      by_machine[subject.machine].emplace_back(baseline->second, &subject);
    }
    for (const auto& [machine, rivals] : by_machine) {
      Contest contest = contest_of(rivals, summary.x, ratio.name);
      if (!contest.rows.empty()) summary.contests.push_back(std::move(contest));
    }
  }
}

}  // namespace

void add_contests(const std::vector<RatioSpec>& ratios, Summary& summary) {
  NameOrder names;
  std::map<std::size_t, std::vector<const Series*>> groups;
  for (const Series& series : summary.run->series) {
    groups[names.rank(series.group)].push_back(&series);
  }
  for (auto& [rank, group] : groups) add_group_contests(std::move(group), summary);
  add_ratio_contests(ratios, summary);
}

}  // namespace ndevm::analysis
