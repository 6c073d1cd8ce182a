// Measures two builds in alternation, whichever kind of program they are.
#pragma once

#include "ndevm/analysis/verdicts.hpp"
#include "regress/builder.hpp"

namespace ndevm::experiments {

struct Pairing {
  const Revision& base;
  const Revision& changed;
  /// Gets the runs base/ and new/.
  std::filesystem::path out;
  /// Empty for all.
  std::set<std::string> workloads;
};

/// Throws InputError for measures that the kind of program does not have.
void check_measures(const RegressRequest& request);

/// Returns what the user should know besides the verdicts.
std::vector<std::string> measure_pairing(const RegressRequest& request, const Pairing& pairing);

analysis::RunVerdict judge_pairing(const RegressRequest& request, const Pairing& pairing);

}  // namespace ndevm::experiments
