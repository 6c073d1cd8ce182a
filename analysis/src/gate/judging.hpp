// What the checks of one case share.
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "gate/shots.hpp"
#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

struct Judging {
  const Run& base;
  const Run& candidate;
  GateOptions options;  ///< With the case's own thresholds.
  double alpha = 0;     ///< The chance that one interval misses.
  bool paired = false;
};

struct CaseShots {
  Shots base;
  Shots candidate;
  Shots skipped_by_candidate;

  const Series& any_series() const {
    return *(base.empty() ? candidate : base).begin()->second.series;
  }
};

inline void note(CaseVerdict& result, Verdict verdict, std::string text) {
  result.verdict = std::max(result.verdict, verdict);
  result.notes.push_back(std::move(text));
}

}  // namespace ndevm::analysis
