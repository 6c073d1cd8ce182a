#include "runner/trial.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "kind.hpp"
#include "ndevm/analysis/profile.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

using analysis::Checked;
using analysis::Sample;
using analysis::Status;

/// Functions take more room than all the rest of a sample.
constexpr std::uint64_t inputs_with_functions = 64;

void record_failure(Sample& sample, Reply&& reply) {
  sample.status = reply.status == StepStatus::unsupported ? Status::skipped
                  : reply.status == StepStatus::timeout   ? Status::timeout
                                                          : Status::crash;
  sample.out_of_memory =
      reply.status == StepStatus::out_of_memory || reply.status == StepStatus::killed;
  sample.message = std::move(reply.message);
  sample.times_ns.clear();
  sample.processor_times_ns.clear();
  sample.lost_ns.clear();
  sample.disturbed_ns.clear();
}

void record_time(Sample& sample, const Reply& reply) {
  sample.times_ns.push_back(reply.value);
  if (reply.processor_time > 0) sample.processor_times_ns.push_back(reply.processor_time);
  for (const auto& [losses, loss] : {std::pair(&sample.lost_ns, reply.lost_time),
                                     std::pair(&sample.disturbed_ns, reply.disturbed_time)}) {
    if (loss > 0 || !losses->empty()) losses->resize(sample.times_ns.size());
    if (loss > 0) losses->back() = loss;
  }
}

/// A short iteration may have a fraction of a miss, and in a long one a fraction means nothing.
double rounded_count(double count) {
  return count < 1000 ? std::round(count * 1000) / 1000 : std::round(count);
}

void record_count(Trial& trial, const analysis::MeasureRow& measure, Reply& reply) {
  Sample& sample = trial.sample;
  if (measure.name == "instructions") {
    if (trial.keeps_functions) sample.functions = std::move(reply.functions);
    if (trial.keeps_calls) {
      sample.calls = std::move(reply.calls);
      sample.machine_code = std::move(reply.machine_code);
    }
    for (const analysis::MeasureRow& row : analysis::counted_measures()) {
      if (row.is_simulated) sample.count(row).reset();
      if (reply.simulated.contains(row.name))
        sample.count(row) = rounded_count(reply.simulated[row.name]);
    }
  }
  if (reply.uncounted.empty()) {
    sample.count(measure) = rounded_count(reply.value);
    trial.uncounted.erase(measure.name);
  } else {
    sample.count(measure).reset();
    trial.uncounted[measure.name] = std::move(reply.uncounted);
  }
}

void mark_wrong(Sample& sample, std::string cause) {
  if (sample.status != Status::ok) return;
  sample.status = Status::wrong;
  sample.message = std::move(cause);
}

std::string_view group_of(const Trial& trial) {
  return trial.sample.group.empty() ? trial.sample.operation : trial.sample.group;
}

/// For each group, the marked reference among its trials that pass `usable`, or else their first.
template <class Usable>
std::map<std::string_view, const Trial*> find_references(std::span<const Trial> trials,
                                                         Usable usable) {
  std::map<std::string_view, const Trial*> references;
  for (const Trial& trial : trials) {
    const Trial*& reference = references[group_of(trial)];
    if (usable(trial) && (reference == nullptr || trial.sample.reference)) reference = &trial;
  }
  return references;
}

}  // namespace

Trial begin_trial(const Spec& spec, const Workload& workload, std::uint64_t index,
                  std::size_t algorithm, const std::filesystem::path& data) {
  const Algorithm& chosen = spec.algorithms[algorithm];
  Trial trial{.algorithm = algorithm,
              .warm_up = chosen.warm_up,
              .measures = chosen.measures,
              .is_outside = chosen.is_outside(),
              .keeps_facts = workload.keeps_facts,
              .keeps_functions = index < inputs_with_functions,
              .keeps_calls = analysis::keeps_calls(index, input_count(workload, chosen))};
  if (contains(spec.measures, "time"))
    trial.repetitions = chosen.repetitions.value_or(spec.repetitions);
  Sample& sample = trial.sample;
  sample.workload = workload.name;
  sample.index = index;
  sample.label = chosen.label;
  sample.operation = chosen.operation;
  sample.variant = chosen.variant;
  if (chosen.group != sample.operation) sample.group = chosen.group;
  sample.reference = chosen.reference;
  if (!spec.check) sample.checked = Checked::nothing;
  const WorkloadStep& step = workload.steps[workload.step_of(index)];
  sample.dimension = step.dimension;
  sample.size = step.size;
  sample.parameters = step.parameters;
  if (sample.parameters.size() == 1) sample.sweep = sample.parameters.begin()->second;
  if (const std::string file = spec.kind->absent_file(workload, index, chosen, data);
      !file.empty()) {
    record_failure(sample, {StepStatus::unsupported, file + " is absent"});
  }
  return trial;
}

void Trial::record(const Step& step, Reply&& reply) {
  const Task task = step.task;
  if (reply.status == StepStatus::bad_input) throw InputError(reply.message);
  if (reply.status != StepStatus::ok) {
    if (task == Task::counters) reply.message = "while taking its counters: " + reply.message;
    return record_failure(sample, std::move(reply));
  }
  if (!reply.counters.empty()) sample.counters = std::move(reply.counters);
  if (!reply.path.empty()) sample.path = std::move(reply.path);
  if (task == Task::time) record_time(sample, reply);
  if (task == Task::count) record_count(*this, *step.measure, reply);
  if (const std::optional<InputSummary>& input = reply.input) {
    sample.dimension = input->dimension;
    sample.extreme_vertices = input->extreme_vertices;
    if (input->size != input->extreme_vertices) sample.input_size = input->size;
    sample.input_digest = input->digest;
    sample.facts = input->facts;
    warnings = input->warnings;
  }
  if (reply.answer) {
    sample.output_size = reply.answer->output_size;
    sample.digest = reply.answer->digest;
    if (keeps_facts) {
      sample.facts.insert(reply.answer->facts.begin(), reply.answer->facts.end());
    }
    if (reply.answer->partial) {
      sample.checked = reply.answer->facts.empty() ? Checked::nothing : Checked::facts;
    } else {
      sample.checked = Checked::whole;
    }
    answer = std::move(reply.answer);
    has_counters = reply.has_counters;
    invariants_checked = task == Task::invariants;
    if (!reply.message.empty()) mark_wrong(sample, reply.message);
  }
}

std::vector<bool> second_opinions(std::span<const Trial> trials,
                                  const std::function<bool(const Trial&)>& qualifies) {
  std::map<std::string_view, std::set<std::string_view>> variants_of_group;
  for (const Trial& trial : trials) {
    if (trial.is_outside || !qualifies(trial)) continue;
    variants_of_group[group_of(trial)].insert(trial.sample.variant);
  }
  const auto references = find_references(trials, qualifies);
  std::vector<bool> found;
  for (const Trial& trial : trials) {
    const std::set<std::string_view>& variants = variants_of_group[group_of(trial)];
    const Trial* reference = references.at(group_of(trial));
    found.push_back(trial.is_outside ? reference != nullptr && !reference->is_outside
                                     : variants.size() > variants.count(trial.sample.variant));
  }
  return found;
}

void compare_answers(std::span<Trial> trials) {
  // A reference that gives only facts cannot tell two full results apart, so there may be two.
  // One that is known to be wrong would pass its blame on.
  const auto by_facts = find_references(trials, [](const Trial& other) {
    return other.sample.status != Status::wrong && other.answer && !other.answer->facts.empty();
  });
  const auto in_full = find_references(trials, [](const Trial& other) {
    return other.sample.status != Status::wrong && other.has_full_answer();
  });
  for (Trial& trial : trials) {
    for (const Trial* reference : {by_facts.at(group_of(trial)), in_full.at(group_of(trial))}) {
      if (reference == nullptr || !reference->answer || !trial.answer) continue;
      const std::string difference = disagreement(*trial.answer, *reference->answer);
      if (difference.empty()) continue;
      mark_wrong(trial.sample,
                 fmt::format("differs from {}: {}", reference->sample.label, difference));
    }
  }
}

}  // namespace ndevm::experiments
