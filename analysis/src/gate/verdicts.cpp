#include "ndevm/analysis/verdicts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "gate/accept_file.hpp"
#include "gate/case_judge.hpp"
#include "ndevm/support/text.hpp"
#include "record/completeness.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kCountersInAWarning = 10;

template <class Predicate>
std::size_t count_cases(const RunVerdict& result, Predicate predicate) {
  return std::ranges::count_if(result.cases, predicate);
}

const Check* find_check(const CaseVerdict& of, std::string_view measure, bool growth) {
  const auto found = std::ranges::find_if(of.checks, [&](const Check& check) {
    return check.measure == measure && check.growth == growth;
  });
  return found == of.checks.end() ? nullptr : &*found;
}

void add_counter_warning(std::vector<std::string> CaseVerdict::*list, const char* what,
                         RunVerdict& result) {
  std::set<std::string> names;
  for (const CaseVerdict& of : result.cases) names.insert((of.*list).begin(), (of.*list).end());
  if (names.empty()) return;
  const std::size_t cases =
      count_cases(result, [&](const auto& of) { return !(of.*list).empty(); });
  const std::size_t shown = std::min(names.size(), kCountersInAWarning);
  result.warnings.push_back(fmt::format(
      "{} in {}: {}{}.", what, counted(cases, "case"),
      fmt::join(names.begin(), std::next(names.begin(), static_cast<std::ptrdiff_t>(shown)), ", "),
      shown < names.size() ? fmt::format(" and {} more", names.size() - shown) : ""));
}

/// As in "memory in 2 cases and time in 1 case"; empty if all that the base has was compared.
std::string measures_not_compared(const RunVerdict& result) {
  std::vector<std::string> parts;
  for (const MeasureRow& measure : measures()) {
    const std::size_t cases = count_cases(
        result, [&](const CaseVerdict& of) { return contains(of.not_compared, measure.name); });
    if (cases > 0)
      parts.push_back(fmt::format("{} in {}", measure.words(), counted(cases, "case")));
  }
  return fmt::to_string(fmt::join(parts, " and "));
}

/// Why the two runs are no whole pair; empty if they are.
std::string missing_part(const Run& base, const Run& candidate) {
  for (const auto& [run, side] : {std::pair(&candidate, "new"), std::pair(&base, "base")}) {
    const std::string shortfall = shortfall_of(*run);
    if (shortfall.empty()) continue;
    return fmt::format("The {} run is {}; run it again to resume", side, shortfall);
  }
  if (base.field("shard") == candidate.field("shard")) return {};
  const bool is_new = !candidate.field("shard").empty();
  return fmt::format("The {} run is only shard {}; merge the shards first", is_new ? "new" : "base",
                     one_line((is_new ? candidate : base).field("shard")));
}

bool would_name_functions(const Run& candidate, const RunVerdict& result) {
  std::set<std::string_view> countable;
  for (const Series& series : candidate.series) {
    const auto has_count = [](const Point& point) { return point.instructions > 0; };
    if (std::ranges::any_of(series.points, has_count)) return false;
    if (!series.outside && series.options.at("threads") == "1") countable.insert(series.label);
  }
  return !candidate.imported() && std::ranges::any_of(result.cases, [&](const CaseVerdict& of) {
    const Check* time = of.cost(time_measure().name);
    return time != nullptr && time->is_binding_regression() && countable.contains(of.label);
  });
}

void add_run_warnings(const Run& base, const Run& candidate, const GateOptions& options,
                      RunVerdict& result) {
  const auto warn = [&](bool applies, const std::string& text) {
    if (applies) result.warnings.push_back(text);
  };
  const auto any_has = [&](const MeasureRow& measure) {
    return count_cases(result, [&](const CaseVerdict& of) { return of.cost(measure.name); }) > 0;
  };
  const std::size_t disturbed = count_cases(result, [](const CaseVerdict& of) {
    return std::ranges::any_of(of.checks, &Check::disturbed);
  });
  warn(disturbed > 0,
       fmt::format("Other processes disturbed the times of {}. Such times fail no gate.",
                   counted(disturbed, "case")));
  const std::size_t open = result.count(Verdict::inconclusive);
  warn(open > 0, fmt::format("Inconclusive: {}.", counted(open, "case")));
  const std::size_t apart = result.count(Verdict::not_comparable);
  warn(apart > 0, fmt::format("Not comparable: {}.", counted(apart, "case")));
  const std::string left_out = measures_not_compared(result);
  warn(!left_out.empty(), fmt::format("Not compared, and so not gated: {}.", left_out));
  warn(!base.field("shard").empty() && base.field("shard") == candidate.field("shard"),
       fmt::format("Both runs are only shard {}.", base.field("shard")));
  warn(any_has(time_measure()) && !result.paired && !options.gate_unpaired_time,
       fmt::format("The times come from two separate runs, so up to {} may be drift. Pair them "
                   "with ndevm regress, or give --gate-time.",
                   percent_change(1 + options.drift_threshold)));
  const auto has_counted = [](const Run& run) { return !run.field("counted_vector_path").empty(); };
  const MeasureRow& widest = has_counted(base) && has_counted(candidate) ? instructions_measure()
                                                                         : *find_measure("memory");
  const std::string was = toolchain(base, widest);
  const std::string is = toolchain(candidate, widest);
  warn(was != is, fmt::format("The toolchains differ: {} against {}.", was, is));
  const std::size_t mended = count_cases(
      result, [](const CaseVerdict& of) { return of.broken_in_base && !of.broken_in_new; });
  warn(mended > 0, fmt::format("The base fails on every {} of {}, so their cost is not gated.",
                               base.inputs.one, counted(mended, "case")));
  warn(would_name_functions(candidate, result),
       "No function is named, since no instructions were counted: add them to the measures.");
  const auto differ = [&](const char* key) { return base.field(key) != candidate.field(key); };
  warn(differ("flags") || differ("engine_flags"), "The builds have different flags.");
  const std::string unoptimised = candidate.field("unoptimised");
  warn(!unoptimised.empty(), fmt::format("The compiler did not optimise {}.", unoptimised));
}

/// Of the cases that were not judged, the one that needs the most repetitions speaks for all.
std::size_t urgency(const CaseVerdict& of) {
  const Check* time = of.cost(time_measure().name);
  return of.unjudged.empty() ? 0 : 1 + (time == nullptr ? 0 : time->repetitions_needed);
}

void conclude(const std::string& missing, const GateOptions& options, RunVerdict& result) {
  const std::size_t failing = count_cases(result, [](const auto& of) { return of.fails_gate(); });
  const std::size_t shared =
      count_cases(result, [](const auto& of) { return of.in_base && of.in_new; });
  const std::size_t compared =
      count_cases(result, [](const auto& of) { return !of.checks.empty(); });
  const auto without = [&](std::string_view measure) {
    return count_cases(result, [&](const auto& of) { return of.in_new && !of.cost(measure); });
  };
  const std::size_t broken = count_cases(result, [](const auto& of) { return of.broken_in_new; });
  result.exit_status = 2;
  if (!missing.empty()) {
    result.headline = missing;
  } else if (shared == 0) {
    result.headline = "Nothing could be compared: the runs have no case in common";
  } else if (failing > 0) {
    result.exit_status = 1;
    result.headline = fmt::format("The gate fails: {} of {} regressed", failing,
                                  counted(result.cases.size(), "case"));
  } else if (const auto first = std::ranges::max_element(result.cases, {}, urgency);
             !first->unjudged.empty()) {
    const std::size_t unjudged =
        count_cases(result, [](const auto& of) { return !of.unjudged.empty(); });
    result.headline =
        fmt::format("The gate cannot judge {} of {}. {}: {}", unjudged,
                    counted(result.cases.size(), "case"), one_line(first->name), first->unjudged);
  } else if (compared == 0) {
    result.headline =
        "Nothing could be compared: no case has the same inputs and a comparable measure";
  } else if (options.require_instructions && without("instructions") > 0) {
    result.headline =
        "Instructions could not be compared in " + counted(without("instructions"), "case");
  } else if (options.require_memory && without("memory") > 0) {
    result.headline = "Memory could not be compared in " + counted(without("memory"), "case");
  } else {
    result.exit_status = 0;
    result.headline = fmt::format("The gate passes: {} of {} compared", compared,
                                  counted(result.cases.size(), "case"));
    const std::string left_out = measures_not_compared(result);
    if (!left_out.empty()) result.headline += ", but not " + left_out;
    if (broken > 0)
      result.headline += fmt::format("; both runs fail in {}", counted(broken, "case"));
    std::size_t accepted = 0;
    std::optional<double> weakest;
    bool is_of_time = false;
    for (const CaseVerdict& of : result.cases) {
      if (of.accepted.empty() && of.detectable > weakest) {
        weakest = of.detectable;
        const Check* time = of.cost(time_measure().name);
        is_of_time = time != nullptr && time->detectable == weakest;
      }
      accepted += of.accepted.empty() ? 0 : 1;
    }
    if (accepted > 0) result.headline += fmt::format("; {} accepted", counted(accepted, "case"));
    if (weakest) {
      result.headline +=
          fmt::format("; {} in {} would have shown{}", percent_change(*weakest),
                      is_of_time ? "time" : "instructions", accepted > 0 ? " in the others" : "");
    }
  }
}

}  // namespace

std::string to_string(Verdict verdict) {
  constexpr std::array names = {"not comparable", "unchanged", "inconclusive", "improvement",
                                "regression"};
  return names.at(static_cast<std::size_t>(verdict));
}

const Check* CaseVerdict::cost(std::string_view measure) const {
  return find_check(*this, measure, false);
}

const Check* CaseVerdict::growth(std::string_view measure) const {
  return find_check(*this, measure, true);
}

std::size_t RunVerdict::count(Verdict verdict) const {
  return std::ranges::count(cases, verdict, &CaseVerdict::verdict);
}

RunVerdict judge_runs(const Run& base, const Run& candidate, const GateOptions& options) {
  const AcceptFile accept_file(options.accept_file);
  RunVerdict result{.cases = judge_cases(base, candidate, options, accept_file),
                    .paired = are_paired(base, candidate)};
  add_run_warnings(base, candidate, options, result);
  add_counter_warning(&CaseVerdict::vanished_counters, "Counters vanished", result);
  add_counter_warning(&CaseVerdict::new_counters, "Counters are new", result);
  accept_file.apply(result);
  conclude(missing_part(base, candidate), options, result);
  return result;
}

}  // namespace ndevm::analysis
