#include "report/contest_findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "documents/table.hpp"

namespace ndevm::analysis {
namespace {

// A ratio is told from the side on which it is at least 1.
std::string times_in_words(double speedup) {
  return fmt::format("{} times as {}", significant(speedup < 1 ? 1 / speedup : speedup),
                     speedup < 1 ? "long" : "fast");
}

std::string range_in_words(double least, double most) {
  if (times_in_words(least) == times_in_words(most)) return times_in_words(least);
  if (least >= 1) return fmt::format("{} to {}", significant(least), times_in_words(most));
  if (most < 1) return fmt::format("{} to {}", significant(1 / most), times_in_words(least));
  return fmt::format("from {} to {}", times_in_words(least), times_in_words(most));
}

std::string contest_verdict(const Contest& contest, std::map<std::string, std::size_t> verdicts) {
  const std::string& subject = contest.rows.front().subject->label;
  const std::string& baseline = contest.rows.front().baseline->label;
  if (verdicts.size() == 1) {
    const std::string& only = verdicts.begin()->first;
    return only == "faster" || only == "slower"
               ? fmt::format("{} is {} than {}.", subject, only, baseline)
               : fmt::format("{} against {}: {}.", subject, baseline, only);
  }
  const std::size_t faster = verdicts["faster"];
  const std::size_t slower = verdicts["slower"];
  if (faster + slower == 0) {
    return fmt::format("{} against {}: neither is shown to be faster.", subject, baseline);
  }
  return fmt::format("{} is {} than {} on {} of {}{}.", subject, faster > 0 ? "faster" : "slower",
                     baseline, faster > 0 ? faster : slower,
                     counted(contest.rows.size(), "workload"),
                     faster > 0 && slower > 0 ? fmt::format(", and slower on {}", slower) : "");
}

// A total alone would hide who wins where, since the largest inputs make up most of it.
std::string leads_in_words(const std::vector<Crossover>& crossovers) {
  std::string words =
      fmt::format("up to {} below size {}", times_in_words(crossovers[0].speedup_below),
                  significant(crossovers[0].size));
  for (const Crossover& crossover : crossovers) {
    words += fmt::format(", and up to {} above {}", times_in_words(crossover.speedup_above),
                         crossover_in_words(crossover));
  }
  return words;
}

Finding judge_crossing(const Run& run, const Contest& contest) {
  const Speedup& first = contest.rows.front();
  std::vector<std::string> rows;
  std::vector<double> leads;
  std::vector<double> sizes;
  std::vector<double> totals;
  bool is_alike = true;
  for (const Speedup& row : contest.rows) {
    is_alike = is_alike && row.crossovers.size() == 1 &&
               row.crossovers[0].subject_wins_above() == first.crossovers[0].subject_wins_above();
    for (const Crossover& crossover : row.crossovers) {
      leads.insert(leads.end(), {crossover.speedup_below, crossover.speedup_above});
      sizes.push_back(crossover.size);
    }
    totals.push_back(std::exp(row.total.value));
    rows.push_back(
        fmt::format("On {}: {}. In total, {}.", run.place(*row.subject),
                    row.crossovers.empty() ? speedup_verdict(row) : leads_in_words(row.crossovers),
                    times_in_words(totals.back())));
  }
  std::string verdict = fmt::format("the winner changes with size on {} of {}",
                                    std::ranges::count_if(contest.rows, crosses),
                                    counted(contest.rows.size(), "workload"));
  if (contest.rows.size() == 1) {
    verdict = speedup_verdict(first);
  } else if (is_alike) {
    const bool wins_above = first.crossovers[0].subject_wins_above();
    verdict = fmt::format("{} below {}, {} above {}", wins_above ? "slower" : "faster",
                          significant(std::ranges::min(sizes)), wins_above ? "faster" : "slower",
                          significant(std::ranges::max(sizes)));
  }
  const auto [least, most] = std::ranges::minmax(leads);
  return {fmt::format("{} against {}: {}.", first.subject->label, first.baseline->label, verdict),
          listed(rows, " "),
          fmt::format("By size, {}. In total, {}.", range_in_words(least, most),
                      range_in_words(std::ranges::min(totals), std::ranges::max(totals)))};
}

}  // namespace

bool crosses(const Speedup& row) { return !row.crossovers.empty(); }

std::string crossover_in_words(const Crossover& crossover) {
  return fmt::format("{} ({} to {})", significant(crossover.size),
                     significant(crossover.interval.low), significant(crossover.interval.high));
}

Finding judge_contest(const Run& run, const Contest& contest) {
  if (std::ranges::any_of(contest.rows, crosses)) return judge_crossing(run, contest);
  std::map<std::string, std::size_t> verdicts;
  std::vector<std::string> rows;
  std::vector<double> speedups;
  for (const Speedup& row : contest.rows) {
    const std::string verdict = speedup_verdict(row);
    ++verdicts[verdict];
    speedups.push_back(std::exp(row.total.value));
    const bool goes_without_saying = verdict == (speedups.back() < 1 ? "slower" : "faster");
    rows.push_back(fmt::format(
        "{} on {}{}", times_in_words(speedups.back()), run.place(*row.subject),
        goes_without_saying ? "" : fmt::format(" ({0} by {0}: {1})", run.inputs.one, verdict)));
  }
  const auto [least, most] = std::ranges::minmax(speedups);
  const bool unequal = std::ranges::any_of(contest.rows, &Speedup::unequal_passes);
  return {contest_verdict(contest, verdicts),
          fmt::format("In total time on the same {}{}: {}.", run.inputs.many,
                      unequal ? ", over the passes that both have" : "", listed(rows, ", ")),
          fmt::format("In total, {}.", range_in_words(least, most))};
}

}  // namespace ndevm::analysis
