// An experiment as a spec file describes it. docs/specs.md is the reference.
#pragma once

#include <filesystem>

#include "ndevm/experiments/detail/commands.hpp"
#include "spec/algorithm.hpp"
#include "spec/workload.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {

inline constexpr int spec_format_version = 1;

/// What one call may take. Zero megabytes means no limit.
struct CallLimits {
  double seconds = 600;
  std::uint64_t memory_mb = 0;
};

/// Making inputs, checking and counting are not the variant's work, and get a wider limit.
inline constexpr double least_seconds_for_other_work = 600;
inline constexpr double valgrind_slowdown = 100;

class Kind;

struct Spec {
  const Kind* kind = nullptr;
  std::string name;
  std::string description;
  std::uint64_t seed = 1;
  std::uint64_t repetitions = 3;
  std::vector<std::string> measures = {"time"};
  CallLimits limits;
  /// Whether the results of commands are compared.
  bool check = true;
  /// What its report calls the inputs and their size; null for the words of its kind.
  nlohmann::json inputs;
  std::vector<Workload> workloads;
  std::vector<Algorithm> algorithms;
  /// Passed on to the report; null if there is none.
  nlohmann::json report;
  /// Where commands start. None runs without it, and no document can set it: only `load_spec` and
  /// a user's permission do.
  std::optional<std::filesystem::path> command_folder;

  [[nodiscard]] bool has_commands() const;
  /// Throws InputError, starting with `place`, unless its kind has a measure of that name.
  [[nodiscard]] std::string measure_named(const std::string& measure,
                                          const std::string& place) const;
  [[nodiscard]] std::vector<std::string> workload_names() const;
  [[nodiscard]] std::vector<std::string> labels() const;
  /// Both throw InputError with the nearest valid name.
  [[nodiscard]] std::size_t workload_position(const std::string& workload) const;
  [[nodiscard]] std::size_t label_position(const std::string& label) const;
};

/// The algorithm runs on the workload's inputs from 0 up to this.
std::uint64_t input_count(const Workload& workload, const Algorithm& algorithm);

/// For a spec that is about to run. An error names the JSON path.
Spec parse_spec(const nlohmann::json& document);
/// For a manifest's spec, whose variants this build may lack and whose report may name what a
/// selection left out.
Spec parse_stored_spec(const Field& field);
nlohmann::json to_json(const Spec& spec);

void apply_selection(const Selection& selection, Spec& spec);

/// Where the commands of that build start. Empty if they may not run.
std::filesystem::path command_folder_of(const Spec& spec, const Program& program);

/// Empty if there is none.
std::filesystem::path bundled_folder();
std::vector<std::string> bundled_specs();
/// The file itself if there is one, and else the bundled spec of that name.
std::filesystem::path locate_spec(const std::filesystem::path& name);
Spec load_spec(const std::filesystem::path& file);

}  // namespace ndevm::experiments
