// One entry of a spec's `algorithms`: a variant of an operation, with options.
#pragma once

#include "ndevm/support/field.hpp"
#include "ndevm/support/text.hpp"
#include "registry.hpp"
#include "spec/name_list.hpp"
#include "programs/outside_command.hpp"

namespace ndevm::experiments {

inline constexpr std::uint64_t max_repetitions = 10'000;

// NOLINTNEXTLINE(bugprone-exception-escape): moving a json does not throw.
struct Algorithm {
  const Operation* operation = nullptr;
  std::string variant;
  /// None for a variant that is compiled in.
  std::optional<OutsideCommand> command;
  Options options;
  /// The `options` object in the spec, with one value for each; null if there is none.
  nlohmann::json written_options;
  std::string label;
  /// The operation and the options that change its result.
  std::string group;
  bool reference = false;
  std::optional<std::uint64_t> samples;
  std::optional<std::uint64_t> repetitions;
  /// Empty for all.
  NameList workloads;
  /// So many independent calls run at once, each on a thread of its own, and are timed as one.
  int copies = 1;

  [[nodiscard]] int threads() const { return copies * options.threads; }
};

/// One algorithm for each combination of the entry's options. Leaves the variant's name unchecked:
/// a stored run may name one that this build lacks.
std::vector<Algorithm> parse_algorithms(const Field& field);

/// Refuses a variant that this build lacks, or that cannot take the options.
void check_variant(const Field& field, const Algorithm& algorithm);

/// The `options` in one spelling, with the defaults of those that change the result.
nlohmann::json options_in_full(const Algorithm& algorithm);

/// All that a worker needs: `to_json` without the list of workloads.
nlohmann::json definition_of(const Algorithm& algorithm);
nlohmann::json to_json(const Algorithm& algorithm);

}  // namespace ndevm::experiments
