// Measures two builds in alternation, whichever kind of program they are.
#pragma once

#include <array>
#include <set>

#include "ndevm/analysis/verdicts.hpp"
#include "regress/builder.hpp"

namespace ndevm::experiments {

inline constexpr std::array side_folders = {"base", "new"};

struct Pairing {
  const Revision& base;
  const Revision& changed;
  /// Gets a run in each of the `side_folders`.
  std::filesystem::path out;
  /// Empty for all.
  std::set<std::string> workloads;
};

/// The `ndevm pair` that measures them on the request's spec.
Invocation pair_command(const RegressRequest& request, const std::filesystem::path& runner,
                        const Pairing& pairing);

/// Returns what the user should know besides the verdicts.
std::vector<std::string> measure_pairing(const RegressRequest& request, const Pairing& pairing);

analysis::RunVerdict judge_pairing(const RegressRequest& request, const Pairing& pairing);

}  // namespace ndevm::experiments
