// What the program's commands call. Not part of the public API. Bad input throws InputError.
#pragma once

#include <cstdint>
#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

namespace ndevm::experiments {

/// Changes to a spec from the command line. An empty list leaves the spec as it is.
struct Selection {
  std::optional<std::uint64_t> seed;
  /// Caps every sample count.
  std::optional<std::uint64_t> samples;
  std::optional<std::uint64_t> repetitions;
  /// Lifts the algorithms' own sample counts.
  bool full = false;
  std::vector<std::string> workloads;
  /// Variants or labels.
  std::vector<std::string> variants;
  std::vector<std::string> measures;
};

struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  /// From "I/K".
  static Shard parse(const std::string& text);
};

/// A build of ndevm to start workers from.
struct Program {
  /// Empty for this one.
  std::filesystem::path file;
  /// Further variables, as NAME=VALUE.
  std::vector<std::string> environment;
  /// Where its outside programs start; empty for the spec's folder.
  std::filesystem::path command_folder;
};

/// A stored run may be anyone's, so the commands in its manifest run only on request.
struct CommandPermission {
  bool is_given = false;
  /// Where they start; empty for the folder that the manifest names.
  std::filesystem::path folder;
};

struct RunRequest {
  /// A file, or the name of a bundled spec.
  std::filesystem::path spec;
  std::filesystem::path out;
  /// Empty for the spec's folder.
  std::filesystem::path data;
  Selection selection;
  Shard shard;
  int jobs = 1;
  bool fresh = false;
  /// Starts no workers, so no limit holds and a crash ends the run. For tests of the runner.
  bool in_process = false;
};

/// What a run folder holds.
struct RunCounts {
  std::uint64_t samples = 0;
  std::uint64_t failed = 0;
  std::uint64_t skipped = 0;
  /// Each once. None leaves a sample in doubt.
  std::vector<std::string> warnings;
};

/// Starts or resumes a run.
RunCounts run_experiment(const RunRequest& request);

/// The most threads that the run would keep busy at once.
int cpus_needed(const RunRequest& request);

/// Measures two builds in alternation, into out/base and out/new. Returns the counts of the new.
RunCounts run_paired(const RunRequest& request, const Program& base, const Program& changed);

RunCounts merge_runs(const std::vector<std::filesystem::path>& shards,
                     const std::filesystem::path& out, bool fresh);

struct Verification {
  std::uint64_t matched = 0;
  std::uint64_t mismatched = 0;
  /// Not `ok` when stored, or their file or variant is absent here.
  std::uint64_t unchecked = 0;
  /// Planned, but not in the folder.
  std::uint64_t missing = 0;
  /// The first few mismatches.
  std::vector<std::string> problems;
  /// Why stored results were not checked, as for a command that may not run. Any is no pass.
  std::vector<std::string> refusals;
};

/// Of the selection, only `samples`, `workloads` and `variants` apply.
Verification verify_run(const std::filesystem::path& folder, const std::filesystem::path& data,
                        const Selection& selection, const CommandPermission& commands = {});

struct ReplayRequest {
  std::filesystem::path folder;
  std::filesystem::path data;
  std::string workload;
  std::uint64_t index = 0;
  std::string label;
  CommandPermission commands;
  /// Calls the variant once, without a worker or limits, as a debugger needs.
  bool in_process = false;
  /// Calls it in this process at least so often, and for at least so long, as a profiler needs.
  std::uint64_t least_calls = 0;
  double least_seconds = 0;
};

/// The new sample, as in samples.jsonl.
nlohmann::ordered_json replay_case(const ReplayRequest& request);

/// With the keys of a manifest: `cpu`, `cores`, `machine` and `os`.
nlohmann::json about_this_machine();

/// Answers a runner on standard input and output until it hangs up.
void serve_as_worker();

/// Runs one outside program for a worker, and ends all that it started.
void serve_as_keeper();

}  // namespace ndevm::experiments
