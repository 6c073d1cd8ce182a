// One of the builds that a run measures, and its part in a block.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "runner/trial.hpp"
#include "runner/worker_handle.hpp"

namespace ndevm::experiments {

/// What carries out the steps of one build.
struct Side {
  explicit Side(std::unique_ptr<Executor> executor) : native(std::move(executor)) {}
  Side(Program build, const Spec& spec, bool in_process = false);

  /// Later steps refer to this workload and to the spec's algorithms.
  void select(const Spec& spec, const Workload& workload, const std::filesystem::path& data);
  /// For one trial on its own, unless it has stopped.
  void perform(const std::vector<Task>& tasks, Trial& trial) const;

  Program program;
  std::unique_ptr<Executor> native;
  /// Takes the counts that need Valgrind of compiled variants. Without it, `native` is asked.
  std::unique_ptr<WorkerHandle> counting;
  /// By algorithm and then dimension, the calls that the process which now runs it has made.
  std::map<std::size_t, std::map<int, std::uint64_t>> calls_made;
};

/// By input, its trials in the order of their algorithms.
using BlockTrials = std::map<std::uint64_t, std::vector<Trial>>;

/// One side's part in a block. It carries out steps, warms up, and goes on past failures.
class SideBlock {
 public:
  explicit SideBlock(Side& side);

  /// Null if this side has none.
  Trial* find(std::uint64_t index, std::size_t algorithm);
  /// A step for each trial that is `wanted`, by input and then by algorithm.
  [[nodiscard]] std::vector<Step> steps(Task task,
                                        const std::function<bool(const Trial&)>& wanted = {}) const;

  void perform(const std::vector<Step>& steps) { perform(*side_.native, steps); }
  void call_and_check(const std::vector<Step>& calls);
  /// A process's first call of an algorithm also pays for loading its code and for new memory.
  void warm_up();
  void count(const analysis::MeasureRow& measure);
  /// A second variant may have failed, or given only facts.
  void check_those_left_alone();

  BlockTrials trials;
  /// Of the inputs described since this was last reset.
  std::uint64_t heaviest_input = 0;

 private:
  Trial& trial_of(const Step& step) { return *find(step.index, step.algorithm); }
  std::vector<Step> missing_warm_up_calls();
  void note_warmth(const Step& step, const Reply& reply);
  std::set<const Trial*> with_second_opinion(const std::function<bool(const Trial&)>& qualifies);
  std::vector<Step> next_request(std::deque<Step>& waiting, std::size_t most);
  void perform(Executor& executor, const std::vector<Step>& all);

  Side& side_;
  bool may_be_cold_ = true;
};

}  // namespace ndevm::experiments
