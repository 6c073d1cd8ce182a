#include "runner/side.hpp"

#include "worker/bench.hpp"

namespace ndevm::experiments {

constexpr std::size_t least_steps_in_a_request = 32;

Side::Side(Program build, const Spec& spec, bool in_process) : program(std::move(build)) {
  CallLimits limits = spec.limits;
  // A worker that only starts programs holds them to the limit, and is not held to it itself.
  if (std::ranges::all_of(spec.algorithms, &Algorithm::is_outside)) limits.memory_mb = 0;
  if (in_process) {
    native = std::make_unique<Bench>();
    return;
  }
  native = std::make_unique<WorkerHandle>(program, WorkerHandle::Mode::native, limits);
  const auto is_counted = [](const Algorithm& algorithm) { return !algorithm.is_outside(); };
  if (std::ranges::any_of(spec.measures, needs_valgrind) &&
      std::ranges::any_of(spec.algorithms, is_counted)) {
    counting = std::make_unique<WorkerHandle>(program, WorkerHandle::Mode::under_valgrind, limits);
  }
}

void Side::select(const Spec& spec, const Workload& workload, const std::filesystem::path& data) {
  nlohmann::json selection = {
      {"seed", spec.seed}, {"data", data.string()}, {"workload", workload.definition}};
  if (spec.command_folder && spec.has_commands()) {
    selection["commands"] = {{"folder", command_folder_of(spec, program).string()},
                             {"seconds", spec.limits.seconds},
                             {"memory_mb", spec.limits.memory_mb}};
  }
  for (const Algorithm& algorithm : spec.algorithms) {
    selection["is_outside"].push_back(algorithm.is_outside());
    // Only the workload's own algorithms are spelled out, or every block would pay for all.
    selection["algorithms"].push_back(input_count(workload, algorithm) == 0 ? nlohmann::json()
                                                                            : algorithm.definition);
  }
  native->select(selection);
  if (counting) counting->select(selection);
}

void Side::perform(const std::vector<Task>& tasks, Trial& trial) const {
  if (trial.has_stopped()) return;
  std::vector<Step> steps;
  steps.reserve(tasks.size());
  for (const Task task : tasks) steps.push_back({task, trial.sample.index, trial.algorithm});
  native->perform(steps, std::bind_front(&Trial::record, &trial));
}

SideBlock::SideBlock(Side& side) : side_(side) {
  if (!side.native->is_running()) side.calls_made.clear();
}

Trial* SideBlock::find(std::uint64_t index, std::size_t algorithm) {
  const auto input = trials.find(index);
  if (input == trials.end()) return nullptr;
  const auto found = std::ranges::lower_bound(input->second, algorithm, {}, &Trial::algorithm);
  return found != input->second.end() && found->algorithm == algorithm ? &*found : nullptr;
}

std::vector<Step> SideBlock::steps(Task task,
                                   const std::function<bool(const Trial&)>& wanted) const {
  std::vector<Step> chosen;
  for (const auto& [index, of_input] : trials) {
    for (const Trial& trial : of_input) {
      if (!wanted || wanted(trial)) chosen.push_back({task, index, trial.algorithm});
    }
  }
  return chosen;
}

void SideBlock::count(const analysis::MeasureRow& measure) {
  std::vector<Step> native;
  std::vector<Step> counted;
  for (Step step : steps(Task::count, [&](const Trial& trial) {
         return contains(trial.measures, measure.name);
       })) {
    step.measure = &measure;
    if (side_.counting && needs_valgrind(measure.name) && !trial_of(step).is_outside) {
      counted.insert(counted.end(), {{Task::call, step.index, step.algorithm}, step});
    } else {
      native.push_back(step);
    }
  }
  perform(native);
  if (side_.counting) perform(*side_.counting, counted);
}

void SideBlock::warm_up() {
  for (std::vector<Step> chosen; may_be_cold_ && !(chosen = missing_warm_up_calls()).empty();) {
    perform(chosen);
  }
  may_be_cold_ = false;
}

void SideBlock::call_and_check(const std::vector<Step>& calls) {
  const auto compared = with_second_opinion([](const Trial&) { return true; });
  std::vector<Step> chosen;
  for (const Step& step : calls) {
    const Task check = compared.contains(&trial_of(step)) ? Task::digest : Task::invariants;
    chosen.push_back(step);
    if (trial_of(step).awaits_check()) chosen.push_back({check, step.index, step.algorithm});
  }
  perform(chosen);
}

/// They take the inputs in turn, so that a compiler at run time does not fit its code to one.
std::vector<Step> SideBlock::missing_warm_up_calls() {
  std::vector<Step> chosen;
  auto planned = side_.calls_made;
  for (const Step& step : steps(Task::call)) {
    const Trial& trial = trial_of(step);
    std::uint64_t& calls = planned[step.algorithm][trial.sample.dimension];
    if (trial.has_stopped() || calls >= trial.warm_up) continue;
    ++calls;
    chosen.push_back(step);
  }
  return chosen;
}

/// Follows which processes are warm: a failure has replaced the one that it came from.
void SideBlock::note_warmth(const Step& step, const Reply& reply) {
  if (reply.status == StepStatus::unsupported) return;
  if (reply.status == StepStatus::ok) {
    if (step.task != Task::call) return;
    ++side_.calls_made[step.algorithm][trial_of(step).sample.dimension];
    return;
  }
  if (reply.is_programs_failure) {
    side_.calls_made.erase(step.algorithm);
  } else {
    side_.calls_made.clear();
  }
  may_be_cold_ = true;
}

std::set<const Trial*> SideBlock::with_second_opinion(
    const std::function<bool(const Trial&)>& qualifies) {
  std::set<const Trial*> compared;
  for (const auto& [index, of_input] : trials) {
    const std::vector<bool> found = second_opinions(of_input, qualifies);
    for (std::size_t position = 0; position < of_input.size(); ++position) {
      if (found[position]) compared.insert(&of_input[position]);
    }
  }
  return compared;
}

void SideBlock::check_those_left_alone() {
  const auto compared = with_second_opinion(&Trial::has_full_answer);
  std::vector<Step> chosen;
  for (const Step& step : steps(Task::invariants)) {
    const Trial& trial = trial_of(step);
    const bool can_be_checked = trial.is_outside ? bool(trial.answer) : trial.has_full_answer();
    if (compared.contains(&trial) || trial.invariants_checked || !can_be_checked) continue;
    chosen.push_back({Task::call, step.index, step.algorithm});
    chosen.push_back(step);
  }
  perform(chosen);
}

/// Takes about `most` steps from the front of `waiting`, but none of a trial that has stopped. A
/// check stays with its call.
std::vector<Step> SideBlock::next_request(std::deque<Step>& waiting, std::size_t most) {
  std::vector<Step> chosen;
  for (; !waiting.empty() && (chosen.size() < most || is_check(waiting.front().task));
       waiting.pop_front()) {
    if (!trial_of(waiting.front()).has_stopped()) chosen.push_back(waiting.front());
  }
  return chosen;
}

/// Goes on past failures. A failure ends its request, so the next is shorter: sending all the
/// rest each time would be quadratic where many samples are skipped.
void SideBlock::perform(Executor& executor, const std::vector<Step>& all) {
  std::deque<Step> waiting(all.begin(), all.end());
  const bool is_timing = std::ranges::count(all, Task::time, &Step::task) != 0;
  for (std::size_t most = all.size();;) {
    if (is_timing && !waiting.empty()) warm_up();
    const std::vector<Step> chosen = next_request(waiting, most);
    if (chosen.empty()) return;
    bool try_again = false;
    auto last = std::chrono::steady_clock::now();
    const std::size_t answered = executor.perform(chosen, [&](const Step& step, Reply&& reply) {
      Trial& trial = trial_of(step);
      const auto now = std::chrono::steady_clock::now();
      trial.seconds += std::chrono::duration<double>(now - std::exchange(last, now)).count();
      if (reply.input) heaviest_input = std::max(heaviest_input, reply.input->weight);
      // Someone else may have killed the worker; twice in one case, it is the case's doing.
      try_again = (reply.status == StepStatus::killed || reply.status == StepStatus::stopped) &&
                  !std::exchange(trial.was_killed, true);
      if (&executor == side_.native.get()) note_warmth(step, reply);
      if (!try_again) trial.record(step, std::move(reply));
    });
    waiting.insert(waiting.begin(), chosen.begin() + answered - (try_again ? 1 : 0), chosen.end());
    if (try_again && is_check(waiting[0].task)) {
      waiting.push_front({Task::call, waiting[0].index, waiting[0].algorithm});
    }
    most = std::max(least_steps_in_a_request, 2 * answered);
  }
}

}  // namespace ndevm::experiments
