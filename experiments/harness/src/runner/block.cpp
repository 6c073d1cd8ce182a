#include "runner/block.hpp"

#include <sched.h>

#include "hash.hpp"

namespace ndevm::experiments {
namespace {

/// A block takes no further input once it holds this many words.
constexpr std::uint64_t block_weight = 2'000'000;

bool lacks_a_time(const Trial& trial) {
  return !trial.has_stopped() && trial.sample.times_ns.size() < trial.repetitions;
}

/// Where a process's memory happens to lie, and which core it is on, shift all its times alike.
/// New processes for each block turn the first into noise, and one core for both removes the
/// second.
void restart_on_one_core(const Spec& spec, std::span<Side> sides) {
  const bool threaded = std::ranges::any_of(
      spec.algorithms, [](const Algorithm& algorithm) { return algorithm.threads != 1; });
  const int cpu = sched_getcpu();
  for (Side& side : sides) side.native->restart(threaded || cpu < 0 ? std::optional<int>() : cpu);
}

}  // namespace

void Block::add(std::size_t side, Trial trial) {
  std::vector<Trial>& trials = sides_[side].trials[trial.sample.index];
  const auto place = std::ranges::lower_bound(trials, trial.algorithm, {}, &Trial::algorithm);
  trials.insert(place, std::move(trial));
}

std::uint64_t Block::describe(std::uint64_t index) {
  std::uint64_t weight = 0;
  for (SideBlock& side : sides_) {
    side.perform(side.steps(Task::describe,
                            [&](const Trial& trial) { return trial.sample.index == index; }));
    weight = std::max(weight, std::exchange(side.heaviest_input, 0));
  }
  return weight;
}

std::vector<Step> Block::next_pass() {
  const std::uint64_t pass = chain(scramble(seed_), passes_++);
  std::map<std::tuple<std::uint64_t, std::uint64_t, std::size_t>, Step> shuffled;
  for (const SideBlock& side : sides_) {
    for (const Step& step : side.steps(Task::time, lacks_a_time)) {
      shuffled[{chain(chain(pass, step.index), step.algorithm), step.index, step.algorithm}] = step;
    }
  }
  std::vector<Step> steps;
  steps.reserve(shuffled.size());
  for (const auto& [place, step] : shuffled) steps.push_back(step);
  // An empty pass must not use up a turn at going first.
  if (steps.empty()) --passes_;
  return steps;
}

void Block::time() {
  for (std::vector<Step> steps; !(steps = next_pass()).empty();) {
    if (sides_.size() == 1) {
      sides_[0].perform(steps);
      continue;
    }
    for (const Step& step : steps) {
      for (SideBlock& side : sides_) side.warm_up();
      for (std::size_t turn = 0; turn < sides_.size(); ++turn) {
        SideBlock& side = sides_[(passes_ + step.index + step.algorithm + turn) % sides_.size()];
        const Trial* trial = side.find(step.index, step.algorithm);
        if (trial != nullptr && lacks_a_time(*trial)) side.perform({step});
      }
    }
  }
}

void Block::check_and_time() {
  // A lone side checks its first timed results. Between two sides a check would part the pair.
  if (sides_.size() == 1) sides_[0].call_and_check(next_pass());
  for (SideBlock& side : sides_) {
    side.call_and_check(side.steps(Task::call, &Trial::awaits_check));
  }
  time();
}

void Block::count(const analysis::MeasureRow& measure) {
  for (SideBlock& side : sides_) side.count(measure);
}

std::vector<BlockTrials> Block::finish() {
  std::vector<BlockTrials> results;
  for (SideBlock& side : sides_) {
    side.perform(side.steps(Task::counters, &Trial::has_counters));
    side.check_those_left_alone();
    for (auto& [index, trials] : side.trials) compare_answers(trials);
    results.push_back(std::move(side.trials));
  }
  return results;
}

std::vector<BlockTrials> measure_block(const Spec& spec, const Workload& workload,
                                       const std::filesystem::path& data,
                                       std::span<const std::uint64_t> indices,
                                       std::span<Side> sides) {
  if (contains(spec.measures, "time") && sides.size() == 2) restart_on_one_core(spec, sides);
  for (Side& side : sides) side.select(spec, workload, data);
  Block block(sides, spec.seed);
  std::uint64_t weight = 0;
  for (const std::uint64_t index : indices) {
    for (std::size_t algorithm = 0; algorithm < spec.algorithms.size(); ++algorithm) {
      if (index >= input_count(workload, spec.algorithms[algorithm])) continue;
      const Trial trial = begin_trial(spec, workload, index, algorithm, data);
      for (std::size_t side = 0; side < sides.size(); ++side) block.add(side, trial);
    }
    weight += block.describe(index);
    if (weight >= block_weight) break;
  }
  block.check_and_time();
  for (const analysis::MeasureRow& measure : analysis::counted_measures()) {
    if (contains(spec.measures, measure.name)) block.count(measure);
  }
  return block.finish();
}

}  // namespace ndevm::experiments
