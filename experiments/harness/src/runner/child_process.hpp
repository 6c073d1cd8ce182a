// A process that is spoken to in lines, and that never outlives the thread that started it.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ndevm::experiments {

class ChildProcess {
 public:
  /// `file` is a path. `environment` adds NAME=VALUE entries to this process's.
  ChildProcess(const std::string& file, std::vector<std::string> arguments,
               std::vector<std::string> environment);
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  /// A child that has gone shows at the next `receive`.
  void send(std::string_view text) const;
  /// None if no whole line came in time, or if the child has hung up.
  std::optional<std::string> receive(std::chrono::milliseconds patience);
  [[nodiscard]] bool has_hung_up() const { return hung_up_; }

  [[nodiscard]] std::uint64_t resident_bytes() const;
  void pin_to(int cpu) const;

  /// For a child whose own children hold its socket, and clean up after it: before the destructor
  /// kills it, it gets `patience` to end by itself, and `finish` waits as long for them.
  void end_with_care(std::chrono::milliseconds patience) { patience_at_end_ = patience; }

  /// Kills the child if it still runs, and returns its status as waitpid gives it.
  int finish();

 private:
  void await_hang_up();

  pid_t id_ = -1;
  int socket_ = -1;
  int status_ = 0;
  bool hung_up_ = false;
  std::string received_;
  std::chrono::milliseconds patience_at_end_{};
};

/// Searches PATH as a shell would. Empty if there is no such program.
std::string find_on_path(const std::string& name);

}  // namespace ndevm::experiments
