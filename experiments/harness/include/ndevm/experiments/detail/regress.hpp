// What `ndevm regress` calls. Not part of the public API. Bad input throws InputError.
#pragma once

#include "ndevm/analysis/gate.hpp"
#include "ndevm/experiments/detail/commands.hpp"

namespace ndevm::experiments {

struct RegressRequest {
  /// Empty for where this branch left the main one.
  std::string ref;
  /// In the working tree: where `build` runs, and what `program` is relative to.
  std::filesystem::path folder = ".";
  /// A command for the shell.
  std::string build;
  std::filesystem::path program;
  std::filesystem::path out;
  bool bisect = false;
  analysis::GateOptions gate;

  /// Empty for Google Benchmark executables, to which only `measures` and `repetitions` apply.
  std::filesystem::path spec;
  std::filesystem::path data;
  Selection selection;

  /// These three are for Google Benchmark executables.
  std::string filter;
  bool cpu_time = false;
  std::uint64_t timeout_seconds = 600;
};

/// Writes the runs out/base and out/new, and out/compare.md.
analysis::GateOutcome regress(const RegressRequest& request);

}  // namespace ndevm::experiments
