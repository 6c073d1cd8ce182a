// What `ndevm regress` calls. Not part of the public API. Bad input throws InputError.
#pragma once

#include <chrono>

#include "ndevm/analysis/gate.hpp"
#include "ndevm/analysis/import.hpp"
#include "ndevm/experiments/detail/commands.hpp"

namespace ndevm::experiments {

struct RegressRequest {
  /// Empty for where this branch left the main one.
  std::string ref;
  /// In the working tree: where the commands run, and what `program` and `results` start from.
  std::filesystem::path folder = ".";
  /// A command for the shell; empty if there is nothing to build.
  std::string build;
  /// The two sides are not watched for signs that they are one program, or built unlike.
  bool trust_builds = false;
  std::filesystem::path out;
  bool bisect = false;
  analysis::GateOptions gate;

  /// A Google Benchmark executable, or with a `spec` an ndevm program.
  std::filesystem::path program;
  std::string filter;
  std::filesystem::path spec;
  std::filesystem::path data;
  /// Without a spec, only `measures` and `repetitions` apply.
  Selection selection;

  /// In place of `program`, a command for the shell. It is measured itself, unless it writes
  /// `results`.
  std::string run;
  std::filesystem::path results;

  /// These two do not apply to a spec.
  analysis::ImportOptions import;
  std::uint64_t timeout_seconds = 600;

  [[nodiscard]] std::chrono::duration<double> limit() const {
    return std::chrono::seconds(timeout_seconds);
  }
};

/// Writes the runs out/base and out/new, and out/compare.md.
analysis::GateOutcome regress(const RegressRequest& request);

}  // namespace ndevm::experiments
