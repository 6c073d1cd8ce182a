// Running another program to its end, such as git, a build, or a command that is being measured.
#pragma once

#include <functional>

#include "ndevm/support/process.hpp"

namespace ndevm {

struct Supervision {
  /// The file that is its standard input; empty for none.
  std::filesystem::path input;
  /// The file that gets its standard output, which is then not kept.
  std::filesystem::path output;
  /// Both its outputs go to this process's standard error, and are not kept.
  bool shown = false;
  std::optional<Seconds> time_limit;
  /// For it and all below it together; 0 for none.
  std::uint64_t memory_limit_bytes = 0;
};

struct Completion : Ending {
  /// Empty for success; else as in "exited with status 3" or "passed the time limit".
  std::string failure;
  bool timed_out = false;
  bool out_of_memory = false;
  std::string out;
  std::string err;

  [[nodiscard]] bool ok() const { return failure.empty(); }
  /// The failure, with the end of what the program said.
  [[nodiscard]] std::string explanation() const;
};

/// Throws InputError if it cannot be started.
Completion run_to_end(Invocation invocation, const Supervision& supervision = {});

/// Runs `work`. A signal that would end this process instead stops the program that `run_to_end`
/// is waiting for, with its children, and unwinds `work`. It takes its usual effect after that.
void run_interruptibly(const std::function<void()>& work);

}  // namespace ndevm
