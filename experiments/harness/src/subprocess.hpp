// Running another program to its end, such as git or a build.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ndevm::experiments {

struct Invocation {
  /// The first is a path, or a name on the PATH.
  std::vector<std::string> words;
  /// Empty for the current one.
  std::filesystem::path folder;
  /// Variables that start with one of these are not inherited.
  std::vector<std::string> hidden;
  /// Further variables, as NAME=VALUE.
  std::vector<std::string> environment;
  /// Both its outputs go to this process's standard error, and are not kept.
  bool shown = false;
  std::optional<std::chrono::seconds> limit;
};

struct Completion {
  /// Empty for success; else as in "exited with status 3".
  std::string failure;
  bool timed_out = false;
  std::string out;
  std::string err;
  std::chrono::duration<double> processor_time{};

  [[nodiscard]] bool ok() const { return failure.empty(); }
  /// The failure, with the end of what the program said.
  [[nodiscard]] std::string explanation() const;
};

Completion run_to_end(const Invocation& invocation);

/// Runs `work`. A signal that would end this process instead stops the program that `run_to_end`
/// is waiting for, with its children, and unwinds `work`. It takes its usual effect after that.
void run_interruptibly(const std::function<void()>& work);

}  // namespace ndevm::experiments
