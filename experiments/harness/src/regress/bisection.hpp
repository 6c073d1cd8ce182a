// Finds the commit that brought a regression.
#pragma once

#include "regress/pairing.hpp"

namespace ndevm::experiments {

struct Bisection {
  /// Those that may be the first bad commit, oldest first. An empty name is the working tree.
  std::vector<std::string> suspects;
  /// Commits that could not be tested, each with the reason.
  std::vector<std::pair<std::string, std::string>> skipped;
  /// The outcome in sentences.
  std::vector<std::string> notes;
};

/// `gate` is the failed verdict on `whole`, whose changed side is the working tree.
Bisection bisect(const RegressRequest& request, const Repository& repository,
                 const Builder& builder, const Pairing& whole, const analysis::RunVerdict& gate);

}  // namespace ndevm::experiments
