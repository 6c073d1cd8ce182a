// The runner's end of a worker: starts it when needed, and holds it to the limits.
#pragma once

#include <memory>

#include "ndevm/support/process.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "spec/spec.hpp"
#include "worker/executor.hpp"

namespace ndevm::experiments {

/// The worker never outlives the thread that started it.
class WorkerHandle final : public Executor {
 public:
  enum class Mode { native, under_valgrind };

  WorkerHandle(Program program, Mode mode, const CallLimits& limits)
      : program_(std::move(program)), mode_(mode), limits_(limits) {}
  ~WorkerHandle() override { dismiss(); }

  /// Throws InputError if the program is not a worker of ours.
  nlohmann::json about() override;
  void select(const nlohmann::json& selection) override;
  std::size_t perform(std::span<const Step> steps, const Listener& listener) override;
  [[nodiscard]] bool is_running() const override { return process_ != nullptr; }
  void restart(std::optional<int> cpu) override;

  std::string vector_path();

 private:
  [[nodiscard]] Invocation invocation() const;
  /// Starts the worker if need be.
  const Descriptor& channel();
  /// None if no whole line came in time, or if the worker has hung up.
  std::optional<std::string> receive(std::chrono::milliseconds patience);
  /// A line, or else a Reply with the failure, after which the process is gone.
  nlohmann::json await(double seconds);
  /// For what is no Reply. Throws InputError, which names the `task`, if the worker fails.
  nlohmann::json await_statement(const std::string& task);
  [[nodiscard]] double seconds_for(Task task) const;
  /// Lets a worker end its programs first.
  void dismiss();
  /// Returns its status as waitpid gives it.
  int kill_worker();

  Program program_;
  Mode mode_;
  CallLimits limits_;
  std::optional<int> cpu_;
  std::string selection_;
  /// For each selected algorithm.
  std::vector<bool> is_outside_;

  /// Where a worker under Valgrind leaves its counts.
  std::optional<TemporaryFolder> dumps_;
  std::unique_ptr<Process> process_;
  Descriptor socket_;
  std::string received_;
  std::string vector_path_;
  bool has_hung_up_ = false;
  bool has_selection_ = false;
  /// Their keepers hold the worker's socket until they have cleaned up.
  bool may_have_programs_ = false;
};

/// A path that starts the program, even if this one's file has since been replaced.
std::string executable_of(const Program& program);
/// Its path as a person would type it.
std::string display_name(const Program& program);

}  // namespace ndevm::experiments
