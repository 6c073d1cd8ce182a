#include "report/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "report/cells.hpp"
#include "report/contest_findings.hpp"
#include "report/forms.hpp"

namespace ndevm::analysis {
namespace {

void judge_facts(const PublishedChecks& facts, std::vector<Finding>& found) {
  const std::size_t checked = facts.matched.size() + facts.missed.size();
  if (!facts.missed.empty()) {
    found.push_back({fmt::format("{} of {} do not reproduce.", facts.missed.size(),
                                 counted(checked, "published figure")),
                     listed(facts.missed) + ".", listed(facts.missed) + "."});
  } else if (checked > 0) {
    found.push_back({"The published counts reproduce exactly.",
                     fmt::format("{} checked, none missed. Published times are from other machines "
                                 "and are shown, not checked.",
                                 counted(checked, "figure")),
                     counted(checked, "figure") + " checked."});
  }
  if (!facts.unmeasured.empty()) {
    found.push_back({"Some published figures were not measured.", listed(facts.unmeasured) + "."});
  }
  if (!facts.skipped_rows.empty()) {
    found.push_back(
        {counted(facts.skipped_rows.size(), "row") + " skipped.",
         fmt::format("Nothing was measured for {}.", listed(facts.skipped_rows, ", "))});
  }
}

// Where nothing was timed, instructions are what a run compares.
void judge_instructions(const Summary& summary, std::vector<Finding>& found) {
  std::map<std::pair<std::size_t, std::size_t>, std::vector<const CountRatio*>> pairs;
  for (const CountRatio& row : summary.count_ratios) {
    if (row.measure == "instructions" && row.baseline_total > 0) {
      pairs[{row.subject->label_rank, row.baseline->label_rank}].push_back(&row);
    }
  }
  for (const auto& [ranks, rows] : pairs) {
    std::vector<double> shares;
    std::vector<std::string> places;
    for (const CountRatio* row : rows) {
      shares.push_back(row->subject_total / row->baseline_total);
      places.push_back(
          fmt::format("{} on {}", significant(shares.back()), summary.run->place(*row->subject)));
    }
    const auto [least, most] = std::ranges::minmax(shares);
    std::string_view amount =
        least == most ? "as many instructions as" : "more or fewer instructions than";
    if (most < 1) amount = "fewer instructions than";
    if (least > 1) amount = "more instructions than";
    const std::string range = significant(least) == significant(most)
                                  ? significant(most)
                                  : fmt::format("{} to {}", significant(least), significant(most));
    found.push_back(
        {fmt::format("{} runs {} {}.", rows[0]->subject->label, amount, rows[0]->baseline->label),
         fmt::format("Its count over the other's, on the same {}: {}.", summary.run->inputs.many,
                     listed(places, ", ")),
         fmt::format("{} times as many.", range)});
  }
}

}  // namespace

std::vector<Finding> findings(const Summary& summary, const PublishedChecks& facts) {
  std::vector<Finding> found;
  judge_facts(facts, found);
  if (std::ranges::any_of(summary.run->series, &Series::starts_process)) {
    const std::string detail = "It is part of every command's time.";
    found.push_back({fmt::format("Starting a process takes {}.",
                                 time_with_unit(summary.run->number("process_start_ns"))),
                     detail, detail});
  }
  for (const Contest& contest : summary.contests) {
    if (contest.name.empty()) found.push_back(judge_contest(*summary.run, contest));
  }
  if (summary.contests.empty()) judge_instructions(summary, found);
  judge_forms(summary, found);
  return found;
}

}  // namespace ndevm::analysis
