// The regression gate: two runs of one spec, case by case. A case is a workload and a label.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/analysis/measures.hpp"

namespace ndevm::analysis {

/// A threshold on cost is a share of the base: 0.05 is 5%. One on growth is a rise in exponent.
struct GateOptions {
  double time_threshold = time_measure().threshold;
  // `instructions_threshold`, which counters share, and one for every other row of measures.hpp.
#define NDEVM_MEMBER(name, field, share, ...) double name##_threshold = share;
  NDEVM_COUNTED_MEASURES(NDEVM_MEMBER)
#undef NDEVM_MEMBER
  double growth_threshold = 0.02;      ///< By instructions or a counter.
  double time_growth_threshold = 0.1;  ///< By time.
  /// The chance that any interval on time misses, over all cases together.
  double alpha = 0.05;
  bool gate_unpaired_time = false;
  /// The gate counts as not run unless every case's instructions could be compared.
  bool require_instructions = false;
  /// Intended changes, and the thresholds of cases that have their own. Empty: none.
  std::filesystem::path accept_file;
  bool require_memory = false;           ///< As `require_instructions`, for peak bytes.
  std::string replay_program = "ndevm";  ///< Starts the command that replays a regressed case.
  /// How far moved code alone may change the time that another tool's benchmark spends working.
  double layout_threshold = 0.2;
  /// How far drift alone may change a time between two runs that were not paired.
  double drift_threshold = 0.5;
};

/// The member that holds the threshold on a measure's cost.
double GateOptions::*threshold_of(const MeasureRow& measure);

/// A threshold typed as "5%" or "0.05". None for anything else: a bare "5" could mean either.
std::optional<double> parse_share(std::string_view text);

/// The two sides of a case, in Callgrind's format.
struct CaseProfiles {
  std::string name;
  std::string base;
  std::string candidate;
};

struct GateOutcome {
  std::string text;
  std::string markdown;
  std::string json;
  int exit_status = 0;  ///< 1 if a case fails the gate, else 2 if one was not judged, else 0.
  std::string headline;
  /// Of the cases that fail the gate and have call trees, and their flame graphs as HTML.
  std::vector<CaseProfiles> profiles;
  std::string page;
};

/// Throws InputError for a folder or an accept file that cannot be read.
GateOutcome compare_runs(const std::filesystem::path& base, const std::filesystem::path& candidate,
                         const GateOptions& options = {});

}  // namespace ndevm::analysis
