#include "regress/symptoms.hpp"

#include <algorithm>
#include <cmath>

namespace ndevm::experiments {
namespace {

/// Nearer to the working tree's change than to none.
bool is_past_halfway(const analysis::Check& here, const analysis::Check& whole) {
  return here.value > (whole.growth ? whole.value / 2 : std::sqrt(whole.value));
}

Probe shows_cost(const analysis::CaseVerdict& regressed, const analysis::CaseVerdict& found) {
  using analysis::Verdict;
  bool counted = false;
  bool timed = false;
  bool slower = false;
  for (const analysis::Check& whole : regressed.checks) {
    if (whole.verdict != Verdict::regression || !whole.accepted.empty()) continue;
    const analysis::Check* here =
        whole.growth ? found.growth(whole.measure) : found.cost(whole.measure);
    if (here == nullptr) continue;
    const bool regresses = here->verdict == Verdict::regression;
    if (whole.measure != "time") {
      if (regresses) return Probe::bad;
      counted = true;
      continue;
    }
    if (regresses && is_past_halfway(*here, whole)) return Probe::bad;
    timed = true;
    slower = slower || regresses ||
             (here->verdict == Verdict::inconclusive && is_past_halfway(*here, whole));
  }
  // A count that has not risen outweighs a doubtful time.
  if (counted) return Probe::good;
  if (!timed) return Probe::untestable;
  return slower ? Probe::bad : Probe::good;
}

}  // namespace

Probe shows_symptom(const analysis::CaseVerdict& regressed, const analysis::RunVerdict& found) {
  const auto same = std::ranges::find(found.cases, regressed.name, &analysis::CaseVerdict::name);
  // Neither side has it yet.
  if (same == found.cases.end()) return Probe::good;
  if (!regressed.in_new) return same->in_new ? Probe::good : Probe::bad;
  if ((regressed.now_fails && same->now_fails) ||
      (regressed.result_changed && same->result_changed))
    return Probe::bad;
  const Probe by_cost = shows_cost(regressed, *same);
  const bool broke = regressed.now_fails || regressed.result_changed;
  return by_cost == Probe::untestable && broke && same->in_new && !same->now_fails ? Probe::good
                                                                                   : by_cost;
}

}  // namespace ndevm::experiments
