// The report's plain words. Every verdict in them is computed from the run.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

#include "report/fact_tables.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

struct Finding {
  std::string verdict;  ///< A few words, set in bold.
  std::string detail;
};

/// The first dozen, and how many more there are.
template <class Texts>
std::string listed(const Texts& texts, std::string_view separator = "; ") {
  constexpr std::size_t most = 12;
  std::vector<std::string> shown(texts.begin(), texts.end());
  if (shown.size() > most) {
    shown.resize(most);
    shown.push_back(fmt::format("and {} more", texts.size() - most));
  }
  return fmt::to_string(fmt::join(shown, separator));
}

/// What reproduces and what does not, then how the variants compare.
std::vector<Finding> findings(const Summary& summary, const FactTables& facts);

/// What limits the trust in the numbers: failures, bias, shared cores, missing samples.
std::vector<Finding> cautions(const Summary& summary);

}  // namespace ndevm::analysis
