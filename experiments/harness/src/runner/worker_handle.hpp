// The runner's end of a worker: starts it when needed, and holds it to the limits.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <variant>

#include "runner/child_process.hpp"
#include "spec/spec.hpp"
#include "worker/protocol.hpp"

namespace ndevm::experiments {

class WorkerHandle {
 public:
  enum class Mode { native, under_valgrind };
  using Listener = std::function<void(const Step&, Reply&&)>;

  WorkerHandle(Program program, Mode mode, const Limits& limits)
      : program_(std::move(program)), mode_(mode), limits_(limits) {}

  /// The worker's build and machine. Throws InputError if the program is not a worker of ours.
  nlohmann::json about();
  std::string vector_path();

  /// Later steps refer to this workload and to the spec's algorithms.
  void select(const Spec& spec, const Workload& workload, const std::filesystem::path& data);

  /// Reports each step's reply, up to the first that is not `ok`, and returns how many that was.
  std::size_t perform(std::span<const Step> steps, const Listener& listener);

  /// The next step starts a new process, on `cpu` alone if one is given.
  void stop(std::optional<int> cpu = {});
  [[nodiscard]] bool is_running() const { return process_ != nullptr; }

 private:
  ChildProcess& process();
  void launch();
  /// A line, or else the failure, after which the process is gone.
  std::variant<nlohmann::json, Reply> await(double seconds);
  Reply await_reply(double seconds);
  [[nodiscard]] double seconds_for(Task task) const;

  Program program_;
  Mode mode_;
  Limits limits_;
  std::optional<int> cpu_;
  std::unique_ptr<ChildProcess> process_;
  std::string vector_path_;
  std::string selection_;
  bool selection_sent_ = false;
  /// For each selected algorithm.
  std::vector<bool> is_outside_;
};

/// A path that starts the program, even if this one's file has since been replaced.
std::string executable_of(const Program& program);
/// Its path as a person would type it.
std::string display_name(const Program& program);

}  // namespace ndevm::experiments
