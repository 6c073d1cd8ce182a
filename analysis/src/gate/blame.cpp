#include "gate/blame.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kFunctionsNamed = 10;

const FunctionCounts* functions_of(const Shot& shot) {
  const auto found = shot.series->functions.find(shot.point->index);
  return found == shot.series->functions.end() ? nullptr : &found->second;
}

}  // namespace

std::vector<FunctionRise> risen_functions(const ShotPairs& pairs) {
  std::map<std::string_view, FunctionRise> sums;
  for (const auto& [before, after] : pairs) {
    const FunctionCounts* was = functions_of(before);
    const FunctionCounts* is = functions_of(after);
    if (was == nullptr || is == nullptr) continue;
    for (const auto& [name, count] : *was) sums[name].base += count;
    for (const auto& [name, count] : *is) sums[name].candidate += count;
  }
  std::vector<FunctionRise> risen;
  for (const auto& [name, sum] : sums) {
    if (sum.candidate > sum.base) risen.push_back({std::string(name), sum.base, sum.candidate});
  }
  std::ranges::stable_sort(risen, std::greater(),
                           [](const FunctionRise& of) { return of.candidate - of.base; });
  risen.resize(std::min(risen.size(), kFunctionsNamed));
  return risen;
}

Shot worst_shot(const ShotPairs& pairs, const CaseVerdict& of) {
  const auto check = std::ranges::find_if(of.checks, &Check::is_binding_regression);
  const MeasureRow measure =
      check == of.checks.end() ? time_measure() : measure_named(check->measure);
  const auto rise = [&](const std::pair<Shot, Shot>& pair) {
    const auto was = pair.first.value(measure);
    const auto is = pair.second.value(measure);
    return was && is ? *is - *was : 0;
  };
  return std::ranges::max(pairs, {}, rise).second;
}

std::string replay_command(const Run& run, const Shot& shot, const std::string& program) {
  const Series& series = *shot.series;
  const auto own = series.replays.find(shot.point->index);
  if (own != series.replays.end()) return own->second;
  // An imported run has no inputs to make again.
  if (run.field("program_digest").empty() || shot.point->digest == 0) return {};
  return fmt::format("{} replay {} --workload={} --index={} --label={}{}", shell_word(program),
                     shell_word(run.folder.string()), shell_word(series.workload),
                     shot.point->index, shell_word(series.label),
                     series.outside ? " --allow-commands" : "");
}

}  // namespace ndevm::analysis
