// A verdict for each case of two runs; docs/gate.md gives the rules in words.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gate/verdict_rules.hpp"
#include "ndevm/analysis/gate.hpp"
#include "runs/run.hpp"

namespace ndevm::analysis {

struct Check {
  std::string measure;
  bool growth = false;
  Verdict verdict = Verdict::not_comparable;
  double value = 0;  ///< New over base, or for growth the rise in exponent.
  std::optional<Interval> interval;
  bool advisory = false;  ///< From times that were not paired.
};

struct CaseVerdict {
  std::string name;
  Verdict verdict = Verdict::not_comparable;
  std::vector<Check> checks;
  std::vector<std::string> notes;
  bool in_base = false;
  bool in_new = false;
  bool now_fails = false;  ///< No accept file excuses this.
  std::string accepted;    ///< The accept file's reason.

  bool fails_gate() const { return verdict == Verdict::regression && accepted.empty(); }
  const Check* find(const std::string& measure, bool growth) const;
};

/// Whether the two were measured in alternation, by `ndevm pair`.
bool are_paired(const Run& base, const Run& candidate);

std::vector<CaseVerdict> judge_cases(const Run& base, const Run& candidate,
                                     const GateOptions& options);

}  // namespace ndevm::analysis
