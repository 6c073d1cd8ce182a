// The report's plain words. Every verdict in them is computed from the run.
#pragma once

#include <string>
#include <vector>

#include "fact_tables.hpp"
#include "summary.hpp"

namespace ndevm::analysis {

struct Finding {
  std::string verdict;  ///< A few words, set in bold.
  std::string detail;
};

/// What reproduces and what does not, then how the variants compare.
std::vector<Finding> findings(const Summary& summary, const FactTables& facts);

/// What limits the trust in the numbers: failures, bias, shared cores, missing samples.
std::vector<Finding> cautions(const Summary& summary);

}  // namespace ndevm::analysis
