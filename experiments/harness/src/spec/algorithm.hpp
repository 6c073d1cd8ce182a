// One entry of a spec's `algorithms`: a variant of an operation with options, or a command.
#pragma once

#include "ndevm/experiments/option.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/text.hpp"
#include "spec/name_list.hpp"

namespace ndevm::experiments {

inline constexpr std::uint64_t max_repetitions = 10'000;

struct OperationInfo {
  struct Variant {
    std::string name;
    std::string summary;
  };

  std::string name;
  std::string summary;
  std::vector<Option> options;
  /// The first is the default.
  std::vector<Variant> variants;
};

// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct Algorithm {
  std::string operation;
  std::string variant;
  std::string label;
  /// The operation and the options that change its result.
  std::string group;
  /// With their defaults.
  ParameterValues options;
  /// The `options` object in the spec, with one value for each.
  nlohmann::json written_options = nlohmann::json::object();
  /// The keys that say what it computes, as a manifest and a worker get them.
  nlohmann::json definition;

  bool reference = false;
  std::optional<std::uint64_t> samples;
  std::optional<std::uint64_t> repetitions;
  /// Empty for all.
  NameList workloads;

  /// The program and its arguments; empty for a variant that is compiled in.
  std::vector<std::string> command;
  /// Unmeasured calls, each time that its process starts and for each dimension.
  std::uint64_t warm_up = 1;
  /// So many independent calls run at once, each on a thread of its own, and are timed as one.
  int copies = 1;
  /// Of all its copies together; 0 if that is not known.
  int threads = 1;
  /// Those besides time that can be taken of it.
  std::vector<std::string> measures;
  /// Algorithms with the same number share an input in memory.
  int input_form = 0;
  /// A workload's files together are its one input.
  bool takes_all_files = false;
  /// Right answers may differ in their `output_size`.
  bool size_may_vary = false;

  [[nodiscard]] bool is_outside() const { return !command.empty(); }
};

/// Reads the keys that every algorithm has, and refuses any but those and `own_keys`.
Algorithm read_common_keys(const Field& entry, std::vector<std::string> own_keys);
/// A program and its arguments.
std::vector<std::string> read_command_words(const Field& field);

/// For an entry that names one of `operations`: an algorithm for each combination of its options.
std::vector<Algorithm> read_variants(const Field& entry,
                                     const std::vector<OperationInfo>& operations,
                                     std::vector<std::string> own_keys = {});
/// Refuses a variant that this build lacks, and a command with the name of one that it has.
void check_variant(const Field& entry, const Algorithm& algorithm,
                   const std::vector<OperationInfo>& operations);

nlohmann::json to_json(const Algorithm& algorithm);

}  // namespace ndevm::experiments
