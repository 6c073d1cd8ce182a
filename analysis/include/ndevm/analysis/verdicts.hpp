// The regression gate's verdicts, as typed data. `compare_runs` only presents these.
//
//   const RunVerdict gate = judge_runs(load_run("results/base"), load_run("results/new"));
//   for (const CaseVerdict& of : gate.cases) {
//     if (const Check* check = of.cost("instructions")) use(of.name, check->value);
//   }
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/analysis/estimate.hpp"
#include "ndevm/analysis/gate.hpp"
#include "ndevm/analysis/run.hpp"

namespace ndevm::analysis {

/// In rising order of weight: a case takes the weightiest verdict of its checks.
enum class Verdict : std::uint8_t {
  not_comparable,
  unchanged,
  inconclusive,
  improvement,
  regression
};

std::string to_string(Verdict verdict);

/// The change in one measure of one case: in its cost, or in its growth exponent.
struct Check {
  std::string measure;  ///< "instructions", "memory", "time" or a counter's name.
  bool growth = false;
  Verdict verdict = Verdict::not_comparable;
  double value = 0;                  ///< New over base, or for growth the rise in exponent.
  std::optional<Interval> interval;  ///< Around `value`. Only times have one.
  bool advisory = false;  ///< Drift between unpaired runs may explain it; it fails no gate.
  std::string accepted;   ///< The reason, if the accept file names this measure.
  /// For growth: the exponent of the added or saved cost alone, where the verdict rests on it.
  std::optional<double> added_exponent;
  /// The time changed by no more than moved code may change it, and nothing shows another cause.
  bool may_be_layout = false;
  /// For a cost: the smallest ratio that would have failed the gate. None for a single timing.
  std::optional<double> detectable;
  /// For a cost that regressed: the highest ratio, of the case or of one of its sizes.
  double worst = 0;
  /// For a time that leaves a doubling open: the repetitions that would settle it.
  std::size_t repetitions_needed = 0;
  /// For a time that changed: those of `CaseVerdict::causes` that changed with it.
  std::vector<std::string> causes;
  std::string remark;      ///< In words: the causes of a change, or why the check is inconclusive.
  bool disturbed = false;  ///< Other processes lengthened the times, so they decide nothing.

  bool is_binding_regression() const { return verdict == Verdict::regression && !advisory; }
};

/// A function's instructions within the measured call, summed over a case's shapes.
struct FunctionRise {
  std::string name;
  std::uint64_t base = 0;
  std::uint64_t candidate = 0;
};

/// A case is a workload and a label.
struct CaseVerdict {
  std::string name;  ///< As in "dense-2d/boundary".
  std::string workload;
  std::string label;
  Verdict verdict = Verdict::not_comparable;
  std::vector<Check> checks;       ///< Of what could be compared.
  std::vector<std::string> notes;  ///< The reasons for the verdict, in words.
  bool in_base = false;
  bool in_new = false;
  bool now_fails = false;  ///< No accept file excuses this.
  bool result_changed = false;
  /// No shape gave a right answer, and one crashed or was wrong. Nothing is gated by such a side.
  bool broken_in_base = false;
  bool broken_in_new = false;
  /// Counters that some shape has only in the base, or only in the new run.
  std::vector<std::string> vanished_counters;
  std::vector<std::string> new_counters;
  std::string accepted;  ///< The reason, if the accept file excuses the whole regression.
  /// Those of "instructions", "memory" and "time" that the base has, and that have no check.
  std::vector<std::string> not_compared;
  /// Of a regression: up to ten functions, the largest rise first, and a command that repeats the
  /// shape that shows it best. Each is empty where the runs do not tell.
  std::vector<FunctionRise> functions;
  std::string replay;
  /// Why a doubling of its cost might have passed, and what would settle that. Empty if it was
  /// judged, or if the base has no cost to compare with.
  std::string unjudged;
  /// The smallest ratio, in time or in instructions, that would have failed the gate.
  std::optional<double> detectable;
  /// For the accept file, as JSON: the entries that would excuse this case.
  std::vector<std::string> entries_to_accept;
  /// Why it got slower: any of "instructions", "cache_misses", "branch_mispredictions" and
  /// "waiting", or else "machine_code". Empty if it did not, or if nothing shows why.
  std::vector<std::string> causes;

  bool fails_gate() const { return verdict == Verdict::regression && accepted.empty(); }
  /// One of `checks`; null if that was not compared.
  const Check* cost(std::string_view measure) const;
  const Check* growth(std::string_view measure) const;
};

/// Holds no reference to the runs.
struct RunVerdict {
  std::vector<CaseVerdict> cases;  ///< Of either run, sorted by workload and label.
  bool paired = false;             ///< The runs were measured in alternation, by `ndevm pair`.
  std::vector<std::string> warnings;
  /// 2 for an unfinished run, else 1 if a case fails the gate, else 2 if one was not judged, else
  /// 0. So only 0 is a pass, even where no case is a regression.
  int exit_status = 2;
  std::string headline;

  std::size_t count(Verdict verdict) const;
};

/// Throws InputError for an accept file that cannot be read.
[[nodiscard]] RunVerdict judge_runs(const Run& base, const Run& candidate,
                                    const GateOptions& options = {});

}  // namespace ndevm::analysis
