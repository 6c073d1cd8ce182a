// The regression gate: two runs of one spec, case by case. A case is a workload and a label.
#pragma once

#include <filesystem>
#include <string>

namespace ndevm::analysis {

/// A threshold on cost is a share of the base: 0.05 is 5%. One on growth is a rise in exponent.
struct GateOptions {
  double time_threshold = 0.05;
  double instructions_threshold = 0.01;  ///< Also for counters.
  double memory_threshold = 0.05;
  double growth_threshold = 0.02;      ///< By instructions or a counter.
  double time_growth_threshold = 0.1;  ///< By time.
  /// The chance that any interval on time misses, over all cases together.
  double alpha = 0.05;
  bool gate_unpaired_time = false;
  /// The gate counts as not run unless every case's instructions could be compared.
  bool require_instructions = false;
  std::filesystem::path accept_file;  ///< Empty: none.
};

struct GateOutcome {
  std::string text;
  std::string markdown;
  std::string json;
  int exit_status = 0;  ///< 1 if a case fails the gate, else 2 if it could not be run, else 0.
  std::string headline;
};

/// Throws InputError for a folder or an accept file that cannot be read.
GateOutcome compare_runs(const std::filesystem::path& base, const std::filesystem::path& candidate,
                         const GateOptions& options = {});

}  // namespace ndevm::analysis
