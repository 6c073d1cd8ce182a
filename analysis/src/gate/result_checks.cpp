#include "gate/result_checks.hpp"

#include <fmt/format.h>

#include "gate/blame.hpp"

namespace ndevm::analysis {
namespace {

/// A timeout may be meant, as for a slow variant beside fast ones.
bool is_broken(const Shots& shots) {
  const auto has = [&](Status status) {
    return std::ranges::any_of(
        shots, [&](const auto& shot) { return shot.second.point->status == status; });
  };
  return !has(Status::ok) && (has(Status::crash) || has(Status::wrong));
}

// A crash or a timeout tells the user; a wrong answer does not.
bool fails_no_worse(const Point& before, const Point& after) {
  return before.failed() && (after.status != Status::wrong || before.status == Status::wrong);
}

// Otherwise a variant could pass by declining the inputs on which it got slower.
void judge_skips(const Judging& gate, const CaseShots& shots, CaseVerdict& result) {
  for (const auto& [index, shot] : shots.skipped_by_candidate) {
    const auto before = shots.base.find(index);
    if (before == shots.base.end() || !before->second.point->ok() ||
        before->second.point->input_digest != shot.point->input_digest) {
      continue;
    }
    result.result_changed = true;
    note(result, Verdict::regression, "now skips " + gate.candidate.input_name(*shot.point));
    return;
  }
}

// The input that is gone may be the one that got slower, so losing it is like losing a case.
void judge_vanished_inputs(const Judging& gate, const CaseShots& shots, CaseVerdict& result) {
  for (const auto& [index, shot] : shots.base) {
    if (!shot.point->ok() || shots.candidate.contains(index) ||
        shots.skipped_by_candidate.contains(index)) {
      continue;
    }
    result.result_changed = true;
    note(result, Verdict::regression, gate.base.input_name(*shot.point) + " vanished");
    return;
  }
}

void judge_failures(const Judging& gate, const CaseShots& shots, CaseVerdict& result) {
  for (const auto& [index, shot] : shots.candidate) {
    const auto before = shots.base.find(index);
    if (!shot.point->failed()) continue;
    if (before != shots.base.end() && fails_no_worse(*before->second.point, *shot.point)) continue;
    result.now_fails = true;
    offer_replay(gate, shot, result);
    note(result, Verdict::regression,
         fmt::format("now fails: {} on {}", to_string(shot.point->status),
                     gate.candidate.input_name(*shot.point)));
    return;
  }
}

ShotPairs comparable_inputs(const Judging& gate, const CaseShots& shots, CaseVerdict& result) {
  ShotPairs pairs;
  for (const auto& [index, before] : shots.base) {
    const auto after = shots.candidate.find(index);
    if (after == shots.candidate.end() || !before.point->ok() || !after->second.point->ok()) {
      continue;
    }
    if (before.point->input_digest != after->second.point->input_digest) {
      note(result, Verdict::not_comparable,
           fmt::format("{} is not the same in both runs", gate.base.input_name(*before.point)));
      result.unjudged = "its inputs changed; measure the base on them, or accept the case";
      return {};
    }
    pairs.emplace_back(before, after->second);
  }
  if (pairs.size() < shots.base.size() && !result.now_fails) {
    note(result, pairs.empty() ? Verdict::not_comparable : Verdict::inconclusive,
         fmt::format("{} of {} succeeded in both runs", pairs.size(),
                     gate.base.inputs.counted(shots.base.size())));
  }
  if (pairs.empty() && result.in_base && !result.broken_in_base) {
    result.unjudged = fmt::format("no {} succeeded in both runs; raise the limits, or accept it",
                                  gate.base.inputs.one);
  }
  return pairs;
}

void judge_digests(const Judging& gate, const ShotPairs& pairs, CaseVerdict& result) {
  for (const auto& [before, after] : pairs) {
    if (before.point->digest == after.point->digest) continue;
    result.result_changed = true;
    if (!result.now_fails) offer_replay(gate, after, result);
    note(result, Verdict::regression,
         fmt::format("the result of {} changed", gate.base.input_name(*before.point)));
    return;
  }
}

}  // namespace

void offer_replay(const Judging& gate, const Shot& shot, CaseVerdict& result) {
  result.replay = replay_command(gate.candidate, shot, gate.options.replay_program);
}

ShotPairs judge_results(const Judging& gate, const CaseShots& shots, CaseVerdict& result) {
  result.broken_in_base = is_broken(shots.base);
  result.broken_in_new = is_broken(shots.candidate);
  if (!result.in_new) {
    note(result, Verdict::regression, "vanished");
    return {};
  }
  if (!result.in_base) note(result, Verdict::not_comparable, "new case");
  judge_failures(gate, shots, result);
  judge_skips(gate, shots, result);
  judge_vanished_inputs(gate, shots, result);
  if (result.broken_in_new && !result.now_fails) {
    note(result, Verdict::not_comparable, "fails in both runs");
    offer_replay(gate, shots.candidate.begin()->second, result);
    // Google Benchmark before 1.8 can skip a benchmark only by reporting an error.
    if (result.in_base && !gate.candidate.imported()) {
      result.unjudged = fmt::format("every {} fails in both runs; mend it", gate.base.inputs.one);
    }
    return {};
  }
  ShotPairs pairs = comparable_inputs(gate, shots, result);
  judge_digests(gate, pairs, result);
  return pairs;
}

}  // namespace ndevm::analysis
