#include "gate/evidence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <set>

#include "gate/time_change.hpp"

namespace ndevm::analysis {
namespace {

// In a million. One slow instruction in a thousand can take a twentieth of the time.
constexpr double kLeastRiseInCode = 1000;
// More often than before by this factor; less is left to the threshold on instructions.
constexpr double kLeastFactorInCode = 1.05;
// Of the time on the clock, in the repetition that other processes disturbed least.
constexpr double kLeastShareLeftByLoad = 0.2;
constexpr std::size_t kInstructionsNamed = 3;

template <class Value>
const Value* of_shot(const Shot& shot, std::map<std::uint64_t, Value> Series::*member) {
  const auto found = (shot.series->*member).find(shot.point->index);
  return found == (shot.series->*member).end() ? nullptr : &found->second;
}

template <class Value>
bool all_have(const ShotPairs& pairs, std::map<std::uint64_t, Value> Series::*member) {
  return std::ranges::all_of(pairs, [&](const auto& pair) {
    return of_shot(pair.first, member) && of_shot(pair.second, member);
  });
}

MachineCode without_operands(const MachineCode& code) {
  MachineCode mnemonics;
  for (const auto& [text, share] : code) mnemonics[text.substr(0, text.find(' '))] += share;
  return mnemonics;
}

void add_risen(const MachineCode& before, const MachineCode& after, std::set<std::string>& risen) {
  for (const auto& [text, share] : after) {
    const double was = before.contains(text) ? static_cast<double>(before.at(text)) : 0;
    if (static_cast<double>(share) > std::max(was + kLeastRiseInCode, was * kLeastFactorInCode)) {
      risen.insert(text);
    }
  }
}

/// In words; empty if the same instructions were executed.
std::string change_in_code(const ShotPairs& pairs) {
  std::set<std::string> risen;
  std::set<std::string> mnemonics;
  for (const auto& [before, after] : pairs) {
    const MachineCode* was = of_shot(before, &Series::machine_code);
    const MachineCode* is = of_shot(after, &Series::machine_code);
    if (was == nullptr || is == nullptr) continue;
    add_risen(*was, *is, risen);
    add_risen(without_operands(*was), without_operands(*is), mnemonics);
  }
  if (mnemonics.empty()) return risen.empty() ? "" : "changed machine code, with other operands";
  if (mnemonics.size() > kInstructionsNamed) return "changed machine code";
  return fmt::format("changed machine code, with more {}", fmt::join(mnemonics, ", "));
}

struct Work {
  double share = 0;   ///< Of the base's time.
  double change = 0;  ///< In processor time, as a logarithm.
};

// Another process lengthens the time on the clock but not the processor time, so the share is that
// of the repetition which was disturbed least.
Work work_in(const ShotPairs& pairs, bool paired) {
  Work work;
  std::vector<Timings> inputs;
  for (const auto& [before, after] : pairs) {
    const std::vector<double>& working = *of_shot(before, &Series::processor_times);
    inputs.push_back({working, *of_shot(after, &Series::processor_times)});
    const auto times = before.series->times(*before.point);
    double most = 0;
    for (std::size_t at = 0; at < times.size(); ++at) {
      most = std::max(most, working[at] < times[at] ? working[at] / times[at] : 1);
    }
    work.share += most / static_cast<double>(pairs.size());
  }
  work.change = time_change(inputs, paired).value;
  return work;
}

std::vector<double> clock_over_processor(const Shot& shot) {
  std::vector<double> ratios = *of_shot(shot, &Series::processor_times);
  const auto times = shot.series->times(*shot.point);
  for (std::size_t at = 0; at < ratios.size(); ++at) {
    ratios[at] = ratios[at] > 0 ? times[at] / ratios[at] : 1;
  }
  return ratios;
}

// A longer wait may come together with more work, as when the same edit moves a loop. The time on
// the clock then outgrows the processor time, which it does not do by queueing.
bool outgrows_the_work(const Judging& gate, const ShotPairs& pairs, double limit) {
  std::vector<std::vector<double>> ratios;
  ratios.reserve(2 * pairs.size());
  std::vector<Timings> inputs;
  for (const auto& [before, after] : pairs) {
    inputs.push_back({ratios.emplace_back(clock_over_processor(before)),
                      ratios.emplace_back(clock_over_processor(after))});
  }
  const Estimate rise = time_change(inputs, gate.paired);
  const std::optional<Interval> interval = rise.interval();
  return rise.value > limit && interval && interval->low > limit / 2;
}

}  // namespace

Evidence evidence_on_time(const Judging& gate, const ShotPairs& pairs, double change,
                          const CaseVerdict& counted) {
  Evidence evidence{.is_complete = all_have(pairs, &Series::machine_code) &&
                                   all_have(pairs, &Series::processor_times)};
  std::vector<std::string> words;
  const auto add = [&](const std::string& cause, const std::string& text) {
    evidence.causes.push_back(cause);
    words.push_back(text);
  };
  const double limit = std::log1p(gate.options.time_threshold);
  const double direction = change < -limit ? -1 : 1;
  for (const MeasureRow& measure : counted_measures()) {
    if (!measure.is_simulated && &measure != &instructions_measure()) continue;
    const Check* count = counted.cost(measure.name);
    evidence.is_complete = evidence.is_complete && count != nullptr;
    // A simulated count that is too small to fail the gate by itself may still explain a time.
    const double least =
        std::log1p(gate.options.*threshold_of(measure)) / (measure.is_simulated ? 2 : 1);
    if (count != nullptr && direction * std::log(count->value) > least) {
      add(measure.name, measure.words());
    }
  }
  if (all_have(pairs, &Series::processor_times)) {
    const Work work = work_in(pairs, gate.paired);
    evidence.working_share = work.share;
    // To queue for a processor lowers the share too, but the queue grows in step with the work.
    const double weight = work.share < kLeastShareLeftByLoad ? work.share : 1;
    const double explained = weight * std::expm1(work.change) / std::expm1(change);
    if ((std::abs(change) > limit && explained < 0.5) ||
        (change > limit && outgrows_the_work(gate, pairs, limit))) {
      add("waiting", "waiting");
    }
  }
  const Check* instructions = counted.cost(instructions_measure().name);
  if (words.empty() && instructions != nullptr) {
    const std::string code = instructions->verdict == Verdict::unchanged ? change_in_code(pairs)
                                                                         : "changed machine code";
    if (!code.empty()) add("machine_code", code);
  }
  evidence.words = fmt::to_string(fmt::join(words, " and "));
  return evidence;
}

}  // namespace ndevm::analysis
