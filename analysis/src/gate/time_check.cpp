#include "gate/time_check.hpp"

#include <cmath>

#include "gate/evidence.hpp"
#include "gate/growth.hpp"
#include "gate/time_change.hpp"
#include "gate/verdict_rules.hpp"

namespace ndevm::analysis {
namespace {

bool may_drift(const Judging& gate) { return !gate.paired && !gate.options.gate_unpaired_time; }

/// The logarithm of the ratio that a passing gate rules out: a doubling, unless the user's
/// thresholds are too high for that.
double change_to_rule_out(double least_that_counts) {
  return std::max(std::log(2.0), 2 * least_that_counts);
}

/// The change that moved code may explain, as a logarithm. Other people's builds seldom align their
/// functions, so any edit moves their loops. It does not lengthen their waits.
double layout_allowance(const Judging& gate, const Evidence& evidence, const CaseVerdict& counted) {
  if (!gate.candidate.imported() || !evidence.causes.empty()) return 0;
  // For two separate runs, --gate-time is the user's word that --time-threshold holds.
  if (!gate.paired && !counted.cost(instructions_measure().name)) return 0;
  return std::log1p(evidence.working_share * gate.options.layout_threshold);
}

std::size_t fewest_repetitions(const std::vector<Timings>& inputs) {
  std::size_t fewest = inputs.front().base.size();
  for (const auto& [was, is] : inputs) fewest = std::min({fewest, was.size(), is.size()});
  return fewest;
}

Check check_of_cost(const Judging& gate, const ShotPairs& pairs, const std::vector<Timings>& inputs,
                    const CaseVerdict& counted) {
  const Estimate change = time_change(inputs, gate.paired);
  const auto interval = change.interval(gate.alpha);
  const Evidence evidence = evidence_on_time(gate, pairs, change.value, counted);
  const double limit = std::log1p(gate.options.time_threshold);
  const double with_layout = std::max(limit, layout_allowance(gate, evidence, counted));
  const double binding =
      std::max(with_layout, may_drift(gate) ? std::log1p(gate.options.drift_threshold) : 0);
  const auto verdict_past = [&](double least) {
    return judge_noisy(change.value, interval, least);
  };

  Check check{.measure = time_measure().name,
              .verdict = verdict_past(limit),
              .value = std::exp(change.value),
              .advisory = may_drift(gate) && verdict_past(binding) != Verdict::regression,
              .worst = std::exp(change.value)};
  if (check.verdict == Verdict::inconclusive) {
    check.remark = interval ? "too noisy to tell" : "too few timings to tell";
    check.may_be_layout = with_layout > limit && verdict_past(with_layout) == Verdict::unchanged;
  } else if (check.verdict != Verdict::unchanged && check.verdict != verdict_past(with_layout)) {
    check.verdict = Verdict::inconclusive;
    check.may_be_layout = std::abs(change.value) <= with_layout;
    check.remark = !check.may_be_layout ? "too noisy to tell from code layout"
                   : evidence.is_complete
                       ? "the same machine code, misses and waiting, so it may be code layout"
                       : "it may be code layout: the counts that would tell are missing";
  } else if (check.verdict != Verdict::unchanged && !evidence.causes.empty()) {
    check.causes = evidence.causes;
    check.remark = "cause: " + evidence.words;
  }

  const double bar = change_to_rule_out(with_layout);
  if (interval) {
    check.interval = Interval{std::exp(interval->low), std::exp(interval->high)};
    check.detectable = std::exp(least_noisy_change(interval->high - change.value, binding));
    const bool rules_out = std::log(*check.detectable) < bar && interval->high < bar;
    if (rules_out || check.is_binding_regression()) return check;
  }
  // Half of the room, so that an estimate on either side of the truth is settled.
  check.repetitions_needed = repetitions_to_narrow(change, fewest_repetitions(inputs),
                                                   (bar - binding / 2) / 2, gate.alpha);
  return check;
}

void judge_growth_of_time(const Judging& gate, const CostsBySize& costs, CaseVerdict& result) {
  const auto line = costs.ratio_line();
  if (!line) return;
  const double slope = line->slope.value;
  const double rise = gate.options.time_growth_threshold;
  const auto slopes = line->slope.interval(gate.alpha);
  const Verdict by_slope = judge_noisy(slope, slopes, rise);
  GrowthVerdict growth{Verdict::unchanged};
  // Added times are too noisy to raise an alarm; they can only withdraw the slope's.
  if (by_slope == Verdict::regression || by_slope == Verdict::improvement) {
    growth = costs.judge(*line, by_slope, {rise, std::log1p(gate.options.time_threshold)});
  } else if (by_slope == Verdict::inconclusive && slope > rise) {
    // Noise hides a small rise nearly always; only a high estimate is worth a warning.
    growth.verdict = Verdict::inconclusive;
  }
  result.checks.push_back(
      {.measure = time_measure().name,
       .growth = true,
       .verdict = growth.verdict,
       .value = slope,
       .interval = slopes,
       .advisory = may_drift(gate),
       .added_exponent = growth.added_exponent,
       .remark = growth.verdict == Verdict::inconclusive ? "too noisy to tell" : ""});
}

bool is_disturbed(const Judging& gate, const ShotPairs& pairs) {
  // Beside a build that takes nothing off, what the other took off would pass for a change.
  const bool by_one_rule =
      gate.base.field("takes_off_lost_time") == gate.candidate.field("takes_off_lost_time");
  for (const auto side : {&ShotPairs::value_type::first, &ShotPairs::value_type::second}) {
    const Series& series = *(pairs.front().*side).series;
    // The pairs may be those of one size alone.
    double shares = 0;
    for (const auto& pair : pairs) shares += (pair.*side).point->disturbed;
    if (series.is_disturbed() || shares > kMostDisturbance * static_cast<double>(pairs.size()))
      return true;
    if (!by_one_rule && series.share_of_time(&Point::lost) > gate.options.time_threshold)
      return true;
  }
  return false;
}

}  // namespace

void judge_time(const Judging& gate, const ShotPairs& pairs, CaseVerdict& result) {
  ShotPairs timed;
  std::vector<Timings> inputs;
  CostsBySize costs;
  bool other_machine = false;
  for (const auto& [before, after] : pairs) {
    if (!before.point->timed() || !after.point->timed()) continue;
    if (before.series->machine != after.series->machine) {
      other_machine = true;
      continue;
    }
    timed.emplace_back(before, after);
    inputs.push_back({before.series->times(*before.point), after.series->times(*after.point)});
    costs.add(before.point->input, before.point->time,
              before.point->time * std::exp(time_change({inputs.back()}, gate.paired).value));
  }
  if (inputs.empty()) {
    if (other_machine) note(result, Verdict::not_comparable, "time: another machine");
    return;
  }
  if (is_disturbed(gate, timed)) {
    const double ratio = std::exp(time_change(inputs, gate.paired).value);
    result.checks.push_back({.measure = time_measure().name,
                             .verdict = Verdict::inconclusive,
                             .value = ratio,
                             .worst = ratio,
                             .remark = "disturbed by other processes",
                             .disturbed = true});
    return;
  }
  result.checks.push_back(check_of_cost(gate, timed, inputs, result));
  judge_growth_of_time(gate, costs, result);
}

}  // namespace ndevm::analysis
