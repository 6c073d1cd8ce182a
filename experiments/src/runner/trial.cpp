#include "runner/trial.hpp"

#include <fmt/format.h>

namespace ndevm::experiments {
namespace {

using analysis::Sample;
using analysis::Status;

void record_failure(Sample& sample, Reply&& reply) {
  sample.status = reply.verdict == Verdict::unsupported ? Status::skipped
                  : reply.verdict == Verdict::timeout   ? Status::timeout
                                                        : Status::crash;
  sample.out_of_memory =
      reply.verdict == Verdict::out_of_memory || reply.verdict == Verdict::killed;
  sample.message = std::move(reply.message);
  sample.times_ns.clear();
}

void mark_wrong(Sample& sample, std::string cause) {
  if (sample.status != Status::ok) return;
  sample.status = Status::wrong;
  sample.message = std::move(cause);
}

bool is_same_group(const Trial& one, const Trial& other) {
  return one.sample.operation == other.sample.operation && one.sample.group == other.sample.group;
}

/// The marked reference among the group's trials that pass `usable`, or else the first of them.
template <class Usable>
const Trial* find_reference(std::span<const Trial> trials, const Trial& member, Usable usable) {
  const Trial* first = nullptr;
  for (const Trial& trial : trials) {
    if (!is_same_group(trial, member) || !usable(trial)) continue;
    if (trial.sample.reference) return &trial;
    if (first == nullptr) first = &trial;
  }
  return first;
}

}  // namespace

Trial begin_trial(const Spec& spec, const Workload& workload, std::uint64_t index,
                  std::size_t algorithm) {
  const Algorithm& chosen = spec.algorithms[algorithm];
  Trial trial{algorithm};
  Sample& sample = trial.sample;
  sample.workload = workload.name;
  sample.index = index;
  sample.label = chosen.label;
  sample.operation = chosen.operation->name;
  sample.variant = chosen.variant;
  if (chosen.group != sample.operation) sample.group = chosen.group;
  sample.reference = chosen.reference;
  const std::uint64_t step = index % workload.step_count();
  if (!workload.steps.empty()) sample.dimension = workload.steps[step].dimension();
  if (!workload.sweep.empty()) sample.sweep = workload.sweep[step];
  return trial;
}

void Trial::record(Task task, Reply&& reply, const Workload& workload) {
  if (reply.verdict != Verdict::ok) return record_failure(sample, std::move(reply));
  if (task == Task::time) sample.times_ns.push_back(static_cast<double>(reply.value));
  if (task == Task::instructions) sample.instructions = reply.value;
  if (task == Task::memory) sample.peak_bytes = reply.value;
  if (const std::optional<InputSummary>& input = reply.input) {
    sample.dimension = input->dimension;
    sample.extreme_vertices = input->extreme_vertices;
    if (input->size != input->extreme_vertices) sample.input_size = input->size;
    sample.input_digest = input->digest;
    sample.facts = input->facts;
  }
  if (reply.answer) {
    sample.output_size = reply.answer->output_size;
    sample.digest = reply.answer->digest;
    if (workload.keeps_facts) {
      sample.facts.insert(reply.answer->facts.begin(), reply.answer->facts.end());
    }
    answer = std::move(reply.answer);
    invariants_checked = task == Task::invariants;
    if (!reply.message.empty()) mark_wrong(sample, reply.message);
  }
}

bool is_second_opinion(const Trial& other, const Trial& trial) {
  return is_same_group(other, trial) && other.sample.variant != trial.sample.variant;
}

void compare_answers(std::span<Trial> trials) {
  for (Trial& trial : trials) {
    // A reference that gives only facts cannot tell two full results apart, so there may be two.
    const Trial* by_facts = find_reference(trials, trial, [](const Trial& other) {
      return other.answer && !other.answer->facts.empty();
    });
    const Trial* in_full = find_reference(trials, trial, std::mem_fn(&Trial::has_full_answer));
    for (const Trial* reference : {by_facts, in_full}) {
      if (reference == nullptr || !reference->answer || !trial.answer) continue;
      const std::string difference = disagreement(*trial.answer, *reference->answer);
      if (difference.empty()) continue;
      mark_wrong(trial.sample,
                 fmt::format("differs from {}: {}", reference->sample.label, difference));
    }
  }
}

}  // namespace ndevm::experiments
