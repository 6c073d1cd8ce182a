#include "gate/case_judge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "documents/table.hpp"
#include "gate/blame.hpp"
#include "gate/count_checks.hpp"
#include "gate/result_checks.hpp"
#include "gate/time_check.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

// The simulated processor is simpler than a real one, so the real one's clock overrules it.
void overrule_simulation(const Judging& gate, CaseVerdict& result) {
  const Check* time = result.cost(time_measure().name);
  if (time == nullptr || time->advisory || !time->interval) return;
  if (time->interval->high > 1 + gate.options.time_threshold) return;
  for (Check& check : result.checks) {
    if (check.verdict != Verdict::regression || !measure_named(check.measure).is_simulated)
      continue;
    check.verdict = Verdict::inconclusive;
    check.remark = "simulated, and the time did not rise with them";
  }
}

void judge_costs(const Judging& gate, const ShotPairs& pairs, CaseVerdict& result) {
  for (const MeasureRow& measure : counted_measures()) judge_count(gate, pairs, measure, result);
  judge_time(gate, pairs, result);
  overrule_simulation(gate, result);
  judge_counters(gate, pairs, result);
}

// Each size of a benchmark was chosen by its author, so one that regresses must not hide among
// the others.
void judge_each_size(const Judging& gate, const ShotPairs& pairs, CaseVerdict& result) {
  std::map<double, ShotPairs> sizes;
  for (const auto& pair : pairs) {
    const Point& point = *pair.second.point;
    sizes[gate.candidate.imported() ? static_cast<double>(point.index) : point.input].push_back(
        pair);
  }
  if (sizes.size() < 2) return;
  Judging stricter = gate;
  stricter.alpha /= static_cast<double>(sizes.size());
  for (const auto& [key, of_size] : sizes) {
    CaseVerdict alone;
    judge_costs(stricter, of_size, alone);
    const double size = of_size.front().second.point->sweep;
    for (const Check& check : alone.checks) {
      const auto whole = std::ranges::find_if(result.checks, [&](const Check& other) {
        return other.measure == check.measure && other.growth == check.growth;
      });
      if (whole == result.checks.end()) continue;
      whole->disturbed = whole->disturbed || check.disturbed;
      if (check.value > 1 + gate.options.drift_threshold) {
        whole->worst = std::max(whole->worst, check.value);
        whole->repetitions_needed = std::max(whole->repetitions_needed, check.repetitions_needed);
      }
      if (check.verdict != Verdict::regression) continue;
      if (whole->verdict != Verdict::regression || (whole->advisory && !check.advisory)) {
        const Check replaced = std::exchange(*whole, check);
        whole->worst = replaced.worst;
        whole->detectable = replaced.detectable;
        whole->repetitions_needed = replaced.repetitions_needed;
        result.notes.push_back(
            fmt::format("{}: at size {} alone", measure_named(check.measure).words(), size));
      }
      whole->worst = std::max(whole->worst, check.value);
    }
  }
}

// Instructions stand in for a time that is noisy or disturbed, but not for one that looks far
// slower.
void check_that_cost_was_judged(const Judging& gate, CaseVerdict& result) {
  const Check* time = result.cost(time_measure().name);
  const Check* count = result.cost(instructions_measure().name);
  for (const Check* check : {time, count}) {
    if (check == nullptr || !check->detectable) continue;
    result.detectable = std::min(result.detectable.value_or(HUGE_VAL), *check->detectable);
  }
  const bool had_cost = contains(result.not_compared, time_measure().name) ||
                        contains(result.not_compared, instructions_measure().name);
  const bool rests_on_time = time != nullptr && !time->is_binding_regression() &&
                             (count == nullptr || time->worst > 1 + gate.options.drift_threshold);
  if (rests_on_time && time->disturbed) {
    result.unjudged = "other processes disturbed its times; measure it on an idle machine";
  } else if (rests_on_time && time->repetitions_needed > 0) {
    result.unjudged =
        fmt::format("its timings are too {}; measure {} repetitions",
                    time->interval ? "noisy or too few" : "few", time->repetitions_needed);
    // A tool that reports only aggregates gives one timing, however often it repeats.
    if (gate.candidate.imported() && !gate.paired && !time->interval) {
      result.unjudged += ", and report each, not only their mean";
    }
  } else if (result.checks.empty() || (had_cost && time == nullptr && count == nullptr)) {
    result.unjudged =
        "its cost cannot be compared; take the same measures of both sides, on one machine and "
        "with one compiler";
  }
}

void list_not_compared(const ShotPairs& pairs, CaseVerdict& result) {
  for (const MeasureRow& measure : measures()) {
    const auto in_base = [&](const auto& pair) { return pair.first.value(measure).has_value(); };
    // What is said of the instructions goes for the counts that come with them.
    if (measure.is_simulated && !result.cost(instructions_measure().name)) continue;
    if (result.cost(measure.name) || std::ranges::none_of(pairs, in_base)) continue;
    result.not_compared.push_back(measure.name);
  }
}

std::string rise_text(const Check& check) {
  std::string text = fmt::format("{:+.3f}", check.value);
  if (!check.added_exponent || check.verdict == Verdict::inconclusive) return text;
  return fmt::format("{}, {} a cost of exponent {:.2f}", text,
                     check.value < 0 ? "saving" : "adding", *check.added_exponent);
}

void weigh_checks(CaseVerdict& result) {
  const bool counted_too = result.cost(instructions_measure().name) != nullptr;
  for (const Check& check : result.checks) {
    const bool changed =
        check.verdict == Verdict::regression || check.verdict == Verdict::improvement;
    const std::string what = fmt::format(
        "{}{} {}", check.growth ? "growth exponent by " : "", measure_named(check.measure).words(),
        check.growth ? rise_text(check) : percent_change(check.value));
    if (changed && check.advisory) {
      note(result, Verdict::inconclusive, what + " (advice only: the times are not paired)");
    } else if (changed ||
               (check.verdict == Verdict::inconclusive && !(check.advisory && counted_too))) {
      note(result, check.verdict,
           check.remark.empty() ? what : fmt::format("{} ({})", what, check.remark));
    } else {
      result.verdict = std::max(result.verdict, Verdict::unchanged);
    }
  }
}

void list_causes(CaseVerdict& result) {
  const auto add = [&](const std::string& cause) {
    if (!contains(result.causes, cause)) result.causes.push_back(cause);
  };
  for (const Check& check : result.checks) {
    if (!check.is_binding_regression()) continue;
    if (check.measure == instructions_measure().name || measure_named(check.measure).is_simulated) {
      add(check.measure);
    }
    std::ranges::for_each(check.causes, add);
  }
}

CaseVerdict judge_case(const Judging& gate, const CaseShots& shots) {
  const Series& any = shots.any_series();
  CaseVerdict result{.name = case_name(any),
                     .workload = any.workload,
                     .label = any.label,
                     .in_base = !shots.base.empty(),
                     .in_new = !shots.candidate.empty()};
  const ShotPairs pairs = judge_results(gate, shots, result);
  if (pairs.empty()) return result;
  judge_costs(gate, pairs, result);
  if (!gate.candidate.has_shapes) judge_each_size(gate, pairs, result);
  weigh_checks(result);
  list_causes(result);
  list_not_compared(pairs, result);
  check_that_cost_was_judged(gate, result);
  if (result.verdict == Verdict::regression) {
    if (result.cost(instructions_measure().name)) result.functions = risen_functions(pairs);
    if (result.replay.empty()) offer_replay(gate, worst_shot(pairs, result), result);
  }
  if (result.checks.empty()) {
    if (result.notes.empty()) note(result, Verdict::not_comparable, "no measure in common");
    if (result.verdict != Verdict::regression) result.verdict = Verdict::not_comparable;
  }
  return result;
}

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
    // Bonferroni's correction, for a cost and an exponent in each case.
    const Judging gate{
        base, candidate, accept_file.options_for(case_name(shots.any_series()), options),
        options.alpha / static_cast<double>(2 * cases.size()), are_paired(base, candidate)};
    verdicts.push_back(judge_case(gate, shots));
  }
  return verdicts;
}

}  // namespace ndevm::analysis
