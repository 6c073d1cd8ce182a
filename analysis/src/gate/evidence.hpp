// Why a time changed. Only where nothing here shows a cause may the gate put it down to layout.
#pragma once

#include <string>
#include <vector>

#include "gate/judging.hpp"

namespace ndevm::analysis {

struct Evidence {
  std::vector<std::string> causes;  ///< As in `CaseVerdict::causes`.
  std::string words;                ///< The causes, as in "cache misses and waiting".
  /// The share of the base's time that it spent on a processor; 1 if that is unknown.
  double working_share = 1;
  /// Both runs have the counts, the machine code and the processor times that could show a cause.
  bool is_complete = false;
};

/// `change` is the logarithm of new over base. `counted` has the case's checks of its counts.
Evidence evidence_on_time(const Judging& gate, const ShotPairs& pairs, double change,
                          const CaseVerdict& counted);

}  // namespace ndevm::analysis
