#include "gate/count_checks.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "gate/growth.hpp"
#include "gate/verdict_rules.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

// In instructions. A spec counts one call, not the mean of many, and what ran before it moves its
// simulated counts by some dozens. So a shorter call is allowed as much as one of this length.
constexpr double kShortestSingleCall = 200'000;

void note_one_sided(const Judging& gate, const ShotPairs& pairs, const MeasureRow& counter,
                    CaseVerdict& result) {
  std::size_t lost = 0;
  std::size_t gained = 0;
  for (const auto& [before, after] : pairs) {
    const bool had = before.value(counter).has_value();
    if (had != after.value(counter).has_value()) ++(had ? lost : gained);
  }
  const auto text = [&](const char* what, std::size_t inputs) {
    return fmt::format("the counter {} {}", counter.name, what) +
           (inputs == pairs.size()
                ? ""
                : fmt::format(" on {} of {} {}", inputs, pairs.size(), gate.base.inputs.many));
  };
  if (lost > 0) {
    result.vanished_counters.push_back(counter.name);
    note(result, Verdict::inconclusive, text("vanished", lost));
  }
  if (gained > 0) {
    result.new_counters.push_back(counter.name);
    note(result, Verdict::not_comparable, text("is new", gained));
  }
}

}  // namespace

void judge_count(const Judging& gate, const ShotPairs& pairs, const MeasureRow& measure,
                 CaseVerdict& result) {
  std::vector<double> logs;
  CostsBySize costs;
  for (const auto& [before, after] : pairs) {
    const auto was = before.value(measure);
    const auto is = after.value(measure);
    if (!was || !is) continue;
    const double instructions =
        std::max(before.point->instructions, gate.candidate.imported() ? 0 : kShortestSingleCall);
    logs.push_back(measure.log_change(*was, *is, instructions));
    costs.add(before.point->input, *was, *is);
  }
  if (logs.empty()) return;
  if (toolchain(gate.base, measure) != toolchain(gate.candidate, measure)) {
    if (measure.is_simulated) return;  // The note on instructions speaks for it.
    note(result, Verdict::not_comparable,
         measure.name + (measure.depends_on == DependsOn::toolchain
                             ? ": another compiler or C library"
                             : ": another compiler, C library or vector path"));
    return;
  }
  const double change = mean_of(logs).value;
  const double limit = std::log1p(gate.options.*threshold_of(measure));
  result.checks.push_back({.measure = measure.name,
                           .verdict = judge_exact(change, limit),
                           .value = std::exp(change),
                           .detectable = std::exp(limit),
                           .worst = std::exp(change)});
  const auto line = costs.ratio_line();
  if (!line || !measure.growth_is_gated) return;
  const double slope = line->slope.value;
  const double rise = gate.options.growth_threshold;
  const GrowthVerdict growth = costs.judge(*line, judge_exact(slope, rise), {rise, limit});
  result.checks.push_back(
      {.measure = measure.name,
       .growth = true,
       .verdict = growth.verdict,
       .value = slope,
       .added_exponent = growth.added_exponent,
       .remark = growth.verdict == Verdict::inconclusive ? "no cost at the largest size" : ""});
}

void judge_counters(const Judging& gate, const ShotPairs& pairs, CaseVerdict& result) {
  std::set<const Series*> all;
  for (const auto& [before, after] : pairs) all.insert({before.series, after.series});
  std::set<std::string> names;
  for (const Series* series : all) {
    for (const auto& [name, column] : series->counters) names.insert(name);
  }
  for (const std::string& name : names) {
    const MeasureRow counter = counter_measure(name);
    note_one_sided(gate, pairs, counter, result);
    judge_count(gate, pairs, counter, result);
  }
}

}  // namespace ndevm::analysis
