#include "runner/block.hpp"

#include <sched.h>

#include <deque>
#include <set>

#include "hash.hpp"

namespace ndevm::experiments {
namespace {

/// A block takes no further shape once its inputs hold this many words.
constexpr std::uint64_t block_weight = 2'000'000;
constexpr std::size_t least_steps_in_a_request = 32;

/// One side's part in a block.
class SideBlock {
 public:
  SideBlock(const Spec& spec, const Workload& workload, const std::filesystem::path& data,
            Side& side)
      : spec_(spec), workload_(workload), data_(data), side_(side) {
    side.native.select(spec, workload, data);
    if (contains(spec.measures, "instructions")) side.counting.select(spec, workload, data);
    if (!side.native.is_running()) side.calls_made.clear();
  }

  /// Generates one more shape, and returns the weight of the block so far.
  std::uint64_t add_shape(std::uint64_t index) {
    std::vector<Trial>& trials = shapes_[index];
    std::vector<Step> steps;
    for (std::size_t algorithm = 0; algorithm < spec_.algorithms.size(); ++algorithm) {
      if (index >= shape_count(workload_, spec_.algorithms[algorithm])) continue;
      Trial& trial = trials.emplace_back(begin_trial(spec_, workload_, index, algorithm));
      const std::string absent =
          workload_.absent_file(index, spec_.algorithms[algorithm].operation->operands, data_);
      if (!absent.empty()) {
        trial.record(Task::describe, {Verdict::unsupported, absent + " is absent"}, workload_);
      }
      steps.push_back({Task::describe, index, algorithm});
    }
    perform(side_.native, steps);
    return weight_ += std::exchange(heaviest_input_, 0);
  }

  /// A step for each trial, by shape and then by algorithm.
  [[nodiscard]] std::vector<Step> every_trial(Task task) const {
    std::vector<Step> steps;
    for (const auto& [index, trials] : shapes_) {
      for (const Trial& trial : trials) steps.push_back({task, index, trial.algorithm});
    }
    return steps;
  }

  /// A process's first call of an algorithm also pays for loading its code and for new memory.
  void warm_up() {
    for (std::vector<Step> steps; may_be_cold_ && !(steps = missing_warm_up_calls()).empty();) {
      perform(side_.native, steps);
    }
    may_be_cold_ = false;
  }

  void call(const std::vector<Step>& calls) { perform(side_.native, calls); }

  void call_and_check(const std::vector<Step>& calls) {
    const auto compared = with_second_opinion([](const Trial&) { return true; });
    std::vector<Step> steps;
    for (const Step& step : calls) {
      const Task check = compared.contains(&trial_of(step)) ? Task::digest : Task::invariants;
      steps.push_back(step);
      steps.push_back({check, step.index, step.algorithm});
    }
    perform(side_.native, steps);
  }

  void take_counters() {
    std::vector<Step> steps = every_trial(Task::counters);
    std::erase_if(steps, [&](const Step& step) { return !trial_of(step).has_counters; });
    perform(side_.native, steps);
  }

  void weigh_memory() {
    std::vector<Step> steps = every_trial(Task::memory);
    std::erase_if(steps, [&](const Step& step) { return trial_of(step).is_outside; });
    perform(side_.native, steps);
  }

  /// Valgrind would count only the calling thread, so threaded algorithms and outside programs are
  /// left out.
  void count_instructions() {
    std::vector<Step> steps;
    for (const Step& step : every_trial(Task::instructions)) {
      if (spec_.algorithms[step.algorithm].threads() != 1) continue;
      if (trial_of(step).is_outside) continue;
      steps.push_back({Task::call, step.index, step.algorithm});
      steps.push_back(step);
    }
    perform(side_.counting, steps);
  }

  BlockTrials finish() {
    check_those_left_alone();
    BlockTrials block;
    for (auto& [index, trials] : shapes_) {
      compare_answers(trials);
      block.push_back(std::move(trials));
    }
    return block;
  }

 private:
  Trial& trial_of(const Step& step) {
    return *std::ranges::lower_bound(shapes_.at(step.index), step.algorithm, {}, &Trial::algorithm);
  }

  /// They take the shapes in turn, so that a compiler at run time does not fit its code to one.
  std::vector<Step> missing_warm_up_calls() {
    std::vector<Step> steps;
    auto planned = side_.calls_made;
    for (const Step& step : every_trial(Task::call)) {
      const Trial& trial = trial_of(step);
      const std::optional<OutsideCommand>& command = spec_.algorithms[step.algorithm].command;
      std::uint64_t& calls = planned[step.algorithm][trial.sample.dimension];
      if (trial.has_stopped() || calls >= (command ? command->warm_up : 1)) continue;
      ++calls;
      steps.push_back(step);
    }
    return steps;
  }

  /// Follows which processes are warm: a failure has replaced the one that it came from.
  void note_warmth(const Step& step, const Reply& reply) {
    if (reply.verdict == Verdict::unsupported) return;
    if (reply.verdict == Verdict::ok) {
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

  std::set<const Trial*> with_second_opinion(const std::function<bool(const Trial&)>& qualifies) {
    std::set<const Trial*> compared;
    for (const auto& [index, trials] : shapes_) {
      const std::vector<bool> found = second_opinions(trials, qualifies);
      for (std::size_t position = 0; position < trials.size(); ++position) {
        if (found[position]) compared.insert(&trials[position]);
      }
    }
    return compared;
  }

  /// A second variant may have failed, or given only facts.
  void check_those_left_alone() {
    const auto compared = with_second_opinion(&Trial::has_full_answer);
    std::vector<Step> steps;
    for (const Step& step : every_trial(Task::invariants)) {
      const Trial& trial = trial_of(step);
      const bool can_be_checked = trial.is_outside ? bool(trial.answer) : trial.has_full_answer();
      if (compared.contains(&trial) || trial.invariants_checked || !can_be_checked) continue;
      steps.push_back({Task::call, step.index, step.algorithm});
      steps.push_back(step);
    }
    perform(side_.native, steps);
  }

  /// Takes about `most` steps from the front of `waiting`, but none of a trial that has stopped. A
  /// check stays with its call.
  std::vector<Step> next_request(std::deque<Step>& waiting, std::size_t most) {
    std::vector<Step> steps;
    for (; !waiting.empty() && (steps.size() < most || is_check(waiting.front().task));
         waiting.pop_front()) {
      if (!trial_of(waiting.front()).has_stopped()) steps.push_back(waiting.front());
    }
    return steps;
  }

  /// Goes on past failures. A failure ends its request, so the next is shorter: sending all the
  /// rest each time would be quadratic where many samples are skipped.
  void perform(WorkerHandle& worker, const std::vector<Step>& all) {
    std::deque<Step> waiting(all.begin(), all.end());
    const bool is_timing = std::ranges::count(all, Task::time, &Step::task) != 0;
    for (std::size_t most = all.size();;) {
      if (is_timing && !waiting.empty()) warm_up();
      const std::vector<Step> steps = next_request(waiting, most);
      if (steps.empty()) return;
      bool try_again = false;
      auto last = std::chrono::steady_clock::now();
      const std::size_t answered = worker.perform(steps, [&](const Step& step, Reply&& reply) {
        Trial& trial = trial_of(step);
        const auto now = std::chrono::steady_clock::now();
        trial.seconds += std::chrono::duration<double>(now - std::exchange(last, now)).count();
        if (reply.input) heaviest_input_ = std::max(heaviest_input_, reply.input->weight);
        // Someone else may have killed the worker; twice in one case, it is the case's doing.
        try_again = (reply.verdict == Verdict::killed || reply.verdict == Verdict::stopped) &&
                    !std::exchange(trial.was_killed, true);
        if (&worker == &side_.native) note_warmth(step, reply);
        if (!try_again) trial.record(step.task, std::move(reply), workload_);
      });
      waiting.insert(waiting.begin(), steps.begin() + answered - (try_again ? 1 : 0), steps.end());
      if (try_again && is_check(waiting[0].task)) {
        waiting.push_front({Task::call, waiting[0].index, waiting[0].algorithm});
      }
      most = std::max(least_steps_in_a_request, 2 * answered);
    }
  }

  const Spec& spec_;
  const Workload& workload_;
  const std::filesystem::path& data_;
  Side& side_;
  /// Each shape's trials are in the order of the spec's algorithms.
  std::map<std::uint64_t, std::vector<Trial>> shapes_;
  std::uint64_t weight_ = 0;
  std::uint64_t heaviest_input_ = 0;
  bool may_be_cold_ = true;
};

/// The timed calls of one pass, shuffled by the seed; empty after the last pass.
std::vector<Step> timing_pass(const Spec& spec, const SideBlock& block, std::uint64_t pass) {
  std::vector<Step> steps = block.every_trial(Task::time);
  std::erase_if(steps, [&](const Step& step) {
    return pass >= spec.algorithms[step.algorithm].repetitions.value_or(spec.repetitions);
  });
  std::ranges::sort(steps, {}, [&](const Step& step) {
    return chain(chain(chain(scramble(spec.seed), pass), step.index), step.algorithm);
  });
  return steps;
}

void time_alone(const Spec& spec, SideBlock& block) {
  block.call_and_check(timing_pass(spec, block, 0));
  std::vector<Step> steps;
  for (std::uint64_t pass = 1; !(steps = timing_pass(spec, block, pass)).empty(); ++pass) {
    block.call(steps);
  }
}

void time_in_alternation(const Spec& spec, std::vector<SideBlock>& blocks) {
  std::vector<Step> steps;
  for (std::uint64_t pass = 0; !(steps = timing_pass(spec, blocks[0], pass)).empty(); ++pass) {
    for (const Step& step : steps) {
      const std::size_t first = (pass + step.index + step.algorithm) % 2;
      for (SideBlock& block : blocks) block.warm_up();
      blocks[first].call({step});
      blocks[1 - first].call({step});
    }
  }
}

/// Where a process's memory happens to lie, and which core it is on, shift all its times alike.
/// New processes for each block turn the first into noise, and one core for both removes the
/// second.
void restart_on_one_core(const Spec& spec, std::span<Side> sides) {
  const bool threaded = std::ranges::any_of(
      spec.algorithms, [](const Algorithm& algorithm) { return algorithm.threads() != 1; });
  const int cpu = sched_getcpu();
  for (Side& side : sides) side.native.stop(threaded || cpu < 0 ? std::optional<int>() : cpu);
}

}  // namespace

std::vector<BlockTrials> measure_block(const Spec& spec, const Workload& workload,
                                       const std::filesystem::path& data,
                                       std::span<const std::uint64_t> indices,
                                       std::span<Side> sides) {
  const bool is_timed = contains(spec.measures, "time");
  const bool is_paired = sides.size() == 2;
  if (is_timed && is_paired) restart_on_one_core(spec, sides);
  std::vector<SideBlock> blocks;
  for (Side& side : sides) blocks.emplace_back(spec, workload, data, side);
  for (const std::uint64_t index : indices) {
    std::uint64_t weight = 0;
    for (SideBlock& block : blocks) weight = std::max(weight, block.add_shape(index));
    if (weight >= block_weight) break;
  }

  if (is_timed && !is_paired) {
    time_alone(spec, blocks[0]);
  } else {
    for (SideBlock& block : blocks) block.call_and_check(block.every_trial(Task::call));
    if (is_timed) time_in_alternation(spec, blocks);
  }
  std::vector<BlockTrials> results;
  for (SideBlock& block : blocks) {
    if (contains(spec.measures, "memory")) block.weigh_memory();
    if (contains(spec.measures, "instructions")) block.count_instructions();
    block.take_counters();
    results.push_back(block.finish());
  }
  return results;
}

}  // namespace ndevm::experiments
