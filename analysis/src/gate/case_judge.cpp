#include "gate/case_judge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "documents/table.hpp"
#include "gate/blame.hpp"
#include "gate/growth.hpp"
#include "gate/shots.hpp"
#include "gate/time_change.hpp"
#include "gate/verdict_rules.hpp"
#include "ndevm/support/text.hpp"
#include "record/measures.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

/// The ratio that a passing gate rules out, unless the user's threshold is too high for that.
double ratio_to_rule_out(double threshold) { return std::max(2.0, std::pow(1 + threshold, 2)); }

struct CaseShots {
  Shots base;
  Shots candidate;
  Shots skipped_by_candidate;

  const Series& any_series() const {
    return *(base.empty() ? candidate : base).begin()->second.series;
  }
};

/// A timeout may be meant, as for a slow variant beside fast ones.
bool is_broken(const Shots& shots) {
  const auto has = [&](Status status) {
    return std::ranges::any_of(
        shots, [&](const auto& shot) { return shot.second.point->status == status; });
  };
  return !has(Status::ok) && (has(Status::crash) || has(Status::wrong));
}

class CaseJudge {
 public:
  CaseJudge(const Run& base, const Run& candidate, GateOptions options, std::size_t cases)
      : base_(base),
        candidate_(candidate),
        options_(std::move(options)),
        // Bonferroni's correction, for a cost and an exponent in each case.
        alpha_(options_.alpha / static_cast<double>(2 * std::max<std::size_t>(cases, 1))) {}

  CaseVerdict judge(const CaseShots& shots) const {
    const Series& any = shots.any_series();
    CaseVerdict result{.name = case_name(any),
                       .workload = any.workload,
                       .label = any.label,
                       .in_base = !shots.base.empty(),
                       .in_new = !shots.candidate.empty(),
                       .broken_in_base = is_broken(shots.base),
                       .broken_in_new = is_broken(shots.candidate)};
    if (!result.in_new) {
      note(result, Verdict::regression, "vanished");
      return result;
    }
    if (!result.in_base) note(result, Verdict::not_comparable, "new case");
    judge_failures(shots, result);
    judge_skips(shots, result);
    if (result.broken_in_new && !result.now_fails) {
      note(result, Verdict::not_comparable, "fails in both runs");
      offer_replay(shots.candidate.begin()->second, result);
      // Google Benchmark before 1.8 can skip a benchmark only by reporting an error.
      if (result.in_base && !candidate_.imported()) {
        result.unjudged = fmt::format("every {} fails in both runs; mend it", base_.inputs.one);
      }
      return result;
    }
    const ShotPairs pairs = comparable_inputs(shots, result);
    if (pairs.empty()) return result;
    judge_digests(pairs, result);
    judge_costs(pairs, result);
    if (!candidate_.has_shapes) judge_each_size(pairs, result);
    weigh_checks(result);
    list_not_compared(pairs, result);
    check_that_cost_was_judged(result);
    if (result.verdict == Verdict::regression) {
      if (result.cost(instructions_measure().name)) result.functions = risen_functions(pairs);
      if (result.replay.empty()) offer_replay(worst_shot(pairs, result), result);
    }
    if (result.checks.empty()) {
      if (result.notes.empty()) note(result, Verdict::not_comparable, "no measure in common");
      if (result.verdict != Verdict::regression) result.verdict = Verdict::not_comparable;
    }
    return result;
  }

 private:
  static void note(CaseVerdict& result, Verdict verdict, std::string text) {
    result.verdict = std::max(result.verdict, verdict);
    result.notes.push_back(std::move(text));
  }

  void judge_costs(const ShotPairs& pairs, CaseVerdict& result) const {
    for (const MeasureRow& measure : counted_measures()) judge_count(pairs, measure, result);
    judge_time(pairs, result);
    judge_counters(pairs, result);
  }

  // Each size of a benchmark was chosen by its author, so one that regresses must not hide among
  // the others.
  void judge_each_size(const ShotPairs& pairs, CaseVerdict& result) const {
    std::map<double, ShotPairs> sizes;
    for (const auto& pair : pairs) {
      const Point& point = *pair.second.point;
      sizes[candidate_.imported() ? static_cast<double>(point.index) : point.input].push_back(pair);
    }
    if (sizes.size() < 2) return;
    CaseJudge stricter = *this;
    stricter.alpha_ /= static_cast<double>(sizes.size());
    for (const auto& [key, of_size] : sizes) {
      CaseVerdict alone;
      stricter.judge_costs(of_size, alone);
      const double size = of_size.front().second.point->sweep;
      for (const Check& check : alone.checks) {
        const auto whole = std::ranges::find_if(result.checks, [&](const Check& other) {
          return other.measure == check.measure && other.growth == check.growth;
        });
        if (whole == result.checks.end()) continue;
        if (check.value > 1 + options_.drift_threshold) {
          whole->worst = std::max(whole->worst, check.value);
          whole->repetitions_needed = std::max(whole->repetitions_needed, check.repetitions_needed);
        }
        if (check.verdict != Verdict::regression) continue;
        if (whole->verdict != Verdict::regression || (whole->advisory && !check.advisory)) {
          const Check replaced = std::exchange(*whole, check);
          whole->worst = replaced.worst;
          whole->detectable = replaced.detectable;
          whole->repetitions_needed = replaced.repetitions_needed;
          result.notes.push_back(fmt::format("{}: at size {} alone", check.measure, size));
        }
        whole->worst = std::max(whole->worst, check.value);
      }
    }
  }

  // Instructions stand in for a time that is too noisy, but not for one that looks far slower.
  void check_that_cost_was_judged(CaseVerdict& result) const {
    const Check* time = result.cost(time_measure().name);
    const Check* count = result.cost(instructions_measure().name);
    for (const Check* check : {time, count}) {
      if (check == nullptr || !check->detectable) continue;
      result.detectable = std::min(result.detectable.value_or(HUGE_VAL), *check->detectable);
    }
    const bool had_cost = contains(result.not_compared, time_measure().name) ||
                          contains(result.not_compared, instructions_measure().name);
    if (time != nullptr && time->repetitions_needed > 0 && !time->is_binding_regression() &&
        (count == nullptr || time->worst > 1 + options_.drift_threshold)) {
      result.unjudged =
          fmt::format("its timings are too {}; measure {} repetitions",
                      time->interval ? "noisy or too few" : "few", time->repetitions_needed);
    } else if (result.checks.empty() || (had_cost && time == nullptr && count == nullptr)) {
      result.unjudged =
          "its cost cannot be compared; take the same measures of both sides, on one machine and "
          "with one compiler";
    }
  }

  void offer_replay(const Shot& shot, CaseVerdict& result) const {
    result.replay = replay_command(candidate_, shot, options_.replay_program);
  }

  static void list_not_compared(const ShotPairs& pairs, CaseVerdict& result) {
    for (const MeasureRow& measure : measures()) {
      const auto in_base = [&](const auto& pair) { return pair.first.value(measure).has_value(); };
      if (result.cost(measure.name) || std::ranges::none_of(pairs, in_base)) continue;
      result.not_compared.push_back(measure.name);
    }
  }

  // A crash or a timeout tells the user; a wrong answer does not.
  static bool fails_no_worse(const Point& before, const Point& after) {
    return before.failed() && (after.status != Status::wrong || before.status == Status::wrong);
  }

  // Otherwise a variant could pass by declining the inputs on which it got slower.
  void judge_skips(const CaseShots& shots, CaseVerdict& result) const {
    for (const auto& [index, shot] : shots.skipped_by_candidate) {
      const auto before = shots.base.find(index);
      if (before == shots.base.end() || !before->second.point->ok() ||
          before->second.point->input_digest != shot.point->input_digest) {
        continue;
      }
      result.result_changed = true;
      note(result, Verdict::regression, "now skips " + candidate_.input_name(*shot.point));
      return;
    }
  }

  void judge_failures(const CaseShots& shots, CaseVerdict& result) const {
    for (const auto& [index, shot] : shots.candidate) {
      const auto before = shots.base.find(index);
      if (!shot.point->failed()) continue;
      if (before != shots.base.end() && fails_no_worse(*before->second.point, *shot.point))
        continue;
      result.now_fails = true;
      offer_replay(shot, result);
      note(result, Verdict::regression,
           fmt::format("now fails: {} on {}", to_string(shot.point->status),
                       candidate_.input_name(*shot.point)));
      return;
    }
  }

  ShotPairs comparable_inputs(const CaseShots& shots, CaseVerdict& result) const {
    ShotPairs pairs;
    for (const auto& [index, before] : shots.base) {
      const auto after = shots.candidate.find(index);
      if (after == shots.candidate.end() || !before.point->ok() || !after->second.point->ok()) {
        continue;
      }
      if (before.point->input_digest != after->second.point->input_digest) {
        note(result, Verdict::not_comparable,
             fmt::format("{} is not the same in both runs", base_.input_name(*before.point)));
        result.unjudged = "its inputs changed; measure the base on them, or accept the case";
        return {};
      }
      pairs.emplace_back(before, after->second);
    }
    if (pairs.size() < shots.base.size() && !result.now_fails) {
      note(result, pairs.empty() ? Verdict::not_comparable : Verdict::inconclusive,
           fmt::format("{} of {} succeeded in both runs", pairs.size(),
                       base_.inputs.counted(shots.base.size())));
    }
    if (pairs.empty() && result.in_base && !result.broken_in_base) {
      result.unjudged = fmt::format("no {} succeeded in both runs; raise the limits, or accept it",
                                    base_.inputs.one);
    }
    return pairs;
  }

  void judge_digests(const ShotPairs& pairs, CaseVerdict& result) const {
    for (const auto& [before, after] : pairs) {
      if (before.point->digest == after.point->digest) continue;
      result.result_changed = true;
      if (!result.now_fails) offer_replay(after, result);
      note(result, Verdict::regression,
           fmt::format("the result of {} changed", base_.input_name(*before.point)));
      return;
    }
  }

  void judge_count(const ShotPairs& pairs, const MeasureRow& measure, CaseVerdict& result) const {
    std::vector<double> logs;
    CostsBySize costs;
    for (const auto& [before, after] : pairs) {
      const auto was = before.value(measure);
      const auto is = after.value(measure);
      if (!was || !is) continue;
      logs.push_back(std::log(std::max(*is, measure.least) / std::max(*was, measure.least)));
      costs.add(before.point->input, *was, *is);
    }
    if (logs.empty()) return;
    if (toolchain(base_, measure) != toolchain(candidate_, measure)) {
      note(result, Verdict::not_comparable,
           measure.name + (measure.depends_on == DependsOn::toolchain
                               ? ": another compiler or C library"
                               : ": another compiler, C library or vector path"));
      return;
    }
    const double change = mean_of(logs).value;
    const double limit = std::log1p(options_.*threshold_of(measure));
    result.checks.push_back({.measure = measure.name,
                             .verdict = judge_exact(change, limit),
                             .value = std::exp(change),
                             .detectable = std::exp(limit),
                             .worst = std::exp(change)});
    const auto line = costs.ratio_line();
    if (!line || !measure.growth_is_gated) return;
    const double slope = line->slope.value;
    const double rise = options_.growth_threshold;
    const GrowthVerdict growth = costs.judge(*line, judge_exact(slope, rise), {rise, limit});
    result.checks.push_back({.measure = measure.name,
                             .growth = true,
                             .verdict = growth.verdict,
                             .value = slope,
                             .added_exponent = growth.added_exponent});
  }

  void judge_counters(const ShotPairs& pairs, CaseVerdict& result) const {
    std::set<const Series*> all;
    for (const auto& [before, after] : pairs) all.insert({before.series, after.series});
    std::set<std::string> names;
    for (const Series* series : all) {
      for (const auto& [name, column] : series->counters) names.insert(name);
    }
    for (const std::string& name : names) {
      const MeasureRow counter = counter_measure(name);
      note_one_sided(pairs, counter, result);
      judge_count(pairs, counter, result);
    }
  }

  void note_one_sided(const ShotPairs& pairs, const MeasureRow& counter,
                      CaseVerdict& result) const {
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
                  : fmt::format(" on {} of {} {}", inputs, pairs.size(), base_.inputs.many));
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

  // Other people's builds seldom align their functions, so any edit moves their loops.
  bool layout_explains(double time_change, const CaseVerdict& result) const {
    const Check* count = result.cost(instructions_measure().name);
    return candidate_.imported() && count != nullptr && count->verdict == Verdict::unchanged &&
           std::abs(time_change) <= std::log1p(options_.layout_threshold);
  }

  Check check_of_time(const std::vector<Timings>& inputs, bool may_drift) const {
    const Estimate change = time_change(inputs, are_paired(base_, candidate_));
    const auto interval = change.interval(alpha_);
    const double limit = std::log1p(options_.time_threshold);
    const double binding =
        may_drift ? std::max(limit, std::log1p(options_.drift_threshold)) : limit;
    Check check{.measure = time_measure().name,
                .verdict = judge_noisy(change.value, interval, limit),
                .value = std::exp(change.value),
                .advisory = may_drift &&
                            judge_noisy(change.value, interval, binding) != Verdict::regression,
                .worst = std::exp(change.value)};
    const double bar = std::log(ratio_to_rule_out(options_.time_threshold));
    if (interval) {
      check.interval = Interval{std::exp(interval->low), std::exp(interval->high)};
      check.detectable = std::exp(least_noisy_change(interval->high - change.value, binding));
      const bool rules_out = std::log(*check.detectable) < bar && interval->high < bar;
      if (rules_out || check.is_binding_regression()) return check;
    }
    std::size_t repetitions = inputs.front().base.size();
    for (const auto& [was, is] : inputs)
      repetitions = std::min({repetitions, was.size(), is.size()});
    // Half of the room, so that an estimate on either side of the truth is settled.
    check.repetitions_needed =
        repetitions_to_narrow(change, repetitions, (bar - binding / 2) / 2, alpha_);
    return check;
  }

  void judge_time(const ShotPairs& pairs, CaseVerdict& result) const {
    std::vector<Timings> inputs;
    CostsBySize costs;
    bool other_machine = false;
    const bool paired = are_paired(base_, candidate_);
    for (const auto& [before, after] : pairs) {
      if (!before.point->timed() || !after.point->timed()) continue;
      if (before.series->machine != after.series->machine) {
        other_machine = true;
        continue;
      }
      inputs.push_back({before.series->times(*before.point), after.series->times(*after.point)});
      costs.add(before.point->input, before.point->time,
                before.point->time * std::exp(time_change({inputs.back()}, paired).value));
    }
    if (inputs.empty()) {
      if (other_machine) note(result, Verdict::not_comparable, "time: another machine");
      return;
    }
    const bool advisory = !paired && !options_.gate_unpaired_time;
    Check& check = result.checks.emplace_back(check_of_time(inputs, advisory));
    if (check.detectable && layout_explains(0, result)) {
      check.detectable = std::max(*check.detectable, 1 + options_.layout_threshold);
    }
    if ((check.verdict == Verdict::regression || check.verdict == Verdict::improvement) &&
        layout_explains(std::log(check.value), result)) {
      check.verdict = Verdict::inconclusive;
      check.may_be_layout = true;
    }
    if (const auto line = costs.ratio_line()) {
      const double slope = line->slope.value;
      const double rise = options_.time_growth_threshold;
      const auto slopes = line->slope.interval(alpha_);
      const Verdict by_slope = judge_noisy(slope, slopes, rise);
      GrowthVerdict growth{Verdict::unchanged};
      // Added times are too noisy to raise an alarm; they can only withdraw the slope's.
      if (by_slope == Verdict::regression || by_slope == Verdict::improvement) {
        growth = costs.judge(*line, by_slope, {rise, std::log1p(options_.time_threshold)});
      } else if (by_slope == Verdict::inconclusive && slope > rise) {
        // Noise hides a small rise nearly always; only a high estimate is worth a warning.
        growth.verdict = Verdict::inconclusive;
      }
      result.checks.push_back({.measure = time_measure().name,
                               .growth = true,
                               .verdict = growth.verdict,
                               .value = slope,
                               .interval = slopes,
                               .advisory = advisory,
                               .added_exponent = growth.added_exponent});
    }
  }

  static std::string rise_text(const Check& check) {
    std::string text = fmt::format("{:+.3f}", check.value);
    if (!check.added_exponent || check.verdict == Verdict::inconclusive) return text;
    return fmt::format("{}, {} a cost of exponent {:.2f}", text,
                       check.value < 0 ? "saving" : "adding", *check.added_exponent);
  }

  static void weigh_checks(CaseVerdict& result) {
    const bool counted_too = result.cost(instructions_measure().name) != nullptr;
    for (const Check& check : result.checks) {
      const bool changed =
          check.verdict == Verdict::regression || check.verdict == Verdict::improvement;
      const std::string what =
          fmt::format("{}{} {}", check.growth ? "growth exponent by " : "", check.measure,
                      check.growth ? rise_text(check) : percent_change(check.value));
      if (changed && check.advisory) {
        note(result, Verdict::inconclusive, what + " (advice only: the times are not paired)");
      } else if (changed) {
        note(result, check.verdict, what);
      } else if (check.verdict == Verdict::inconclusive && !(check.advisory && counted_too)) {
        const char* why = check.measure != time_measure().name ? "no cost at the largest size"
                          : check.may_be_layout ? "the same instructions, so it may be code layout"
                          : check.interval      ? "too noisy to tell"
                                                : "too few timings to tell";
        note(result, Verdict::inconclusive, fmt::format("{} ({})", what, why));
      } else {
        result.verdict = std::max(result.verdict, Verdict::unchanged);
      }
    }
  }

  const Run& base_;
  const Run& candidate_;
  GateOptions options_;
  double alpha_;
};

}  // namespace

bool are_paired(const Run& base, const Run& candidate) {
  return !base.field("pairing").empty() && base.field("pairing") == candidate.field("pairing");
}

std::vector<CaseVerdict> judge_cases(const Run& base, const Run& candidate,
                                     const GateOptions& options, const AcceptFile& accept_file) {
  std::map<std::pair<std::string, std::string>, CaseShots> cases;
  for (const auto& [run, side] :
       {std::pair(&base, &CaseShots::base), std::pair(&candidate, &CaseShots::candidate)}) {
    for (const Series& series : run->series) {
      for (const Point& point : series.points) {
        if (point.status == Status::skipped) continue;
        (cases[{series.workload, series.label}].*side)[point.index] = {&series, &point};
      }
    }
  }
  for (const Series& series : candidate.series) {
    const auto found = cases.find({series.workload, series.label});
    for (const Point& point : series.points) {
      if (found == cases.end() || point.status != Status::skipped) continue;
      found->second.skipped_by_candidate[point.index] = {&series, &point};
    }
  }
  std::vector<CaseVerdict> verdicts;
  verdicts.reserve(cases.size());
  for (const auto& [key, shots] : cases) {
    const GateOptions own = accept_file.options_for(case_name(shots.any_series()), options);
    verdicts.push_back(CaseJudge(base, candidate, own, cases.size()).judge(shots));
  }
  return verdicts;
}

}  // namespace ndevm::analysis
