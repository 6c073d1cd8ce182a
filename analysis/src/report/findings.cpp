#include "report/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "report/cells.hpp"
#include "report/contest_findings.hpp"
#include "report/work.hpp"

namespace ndevm::analysis {
namespace {

void judge_cardinality(const Summary& summary, const Published& published,
                       std::vector<Finding>& found) {
  std::vector<std::string> outside;
  std::vector<std::string> minima;
  std::vector<std::string> sizes;
  double worst = 0;
  for (const auto& [workload, ours] : summary.cardinality) {
    const auto theirs = published.cardinality.find(workload->name);
    if (theirs == published.cardinality.end()) continue;
    sizes.push_back(fmt::format("{} for {}", ours.count, workload->name));
    for (const auto& [key, value] : {std::pair("max", ours.max),
                                     {"median", ours.median},
                                     {"mean", ours.mean},
                                     {"sd", ours.sd}}) {
      const double expected = theirs->second.at(key);
      const double difference = std::abs(value - expected) / std::max(std::abs(expected), 1.0);
      worst = std::max(worst, difference);
      if (difference <= published.tolerance) continue;
      outside.push_back(fmt::format("{} {} by {:.1f}%", workload->name, key, 100 * difference));
    }
    if (ours.min != theirs->second.at("min")) {
      minima.push_back(
          fmt::format("{} against {} for {}", ours.min, theirs->second.at("min"), workload->name));
    }
  }
  if (sizes.empty()) return;
  std::string detail =
      outside.empty()
          ? fmt::format(
                "Max, median, mean and standard deviation are all within {:g}% of {}; the "
                "largest difference is {:.1f}%.",
                100 * published.tolerance, published.source, 100 * worst)
          : fmt::format("These differ from {} by more than {:g}%: {}.", published.source,
                        100 * published.tolerance, listed(outside));
  if (!minima.empty()) detail += fmt::format(" The minimum differs: {}.", listed(minima));
  detail += fmt::format(" Shapes: {}.", listed(sizes, ", "));
  found.push_back(
      {outside.empty() ? "The sizes of the shapes reproduce."
                       : "The sizes of the shapes do not reproduce.",
       detail + and_note(published.cardinality_note),
       fmt::format("Max, median, mean and standard deviation differ by {:.1f}% at most.",
                   100 * worst)});
}

// The label whose exponents lie nearest the published ones, if there is a choice.
std::string nearest_to_published(const Summary& summary, const Published& published) {
  std::map<std::string, std::vector<double>> gaps;
  for (const Cost& cost : summary.costs) {
    const auto theirs = published.fits.find(cost.series->workload);
    if (cost.series->operation == published.operation && cost.fit.ok() &&
        theirs != published.fits.end()) {
      gaps[cost.series->label].push_back(std::abs(cost.fit.b - theirs->second.at("b")));
    }
  }
  if (gaps.size() < 2) return "";
  std::vector<std::string> means;
  means.reserve(gaps.size());
  for (const auto& [label, values] : gaps) {
    means.push_back(fmt::format("{:.2f} for {}", mean_of(values).value, label));
  }
  return fmt::format(" The mean distance from the published b is {}.", listed(means, ", "));
}

void judge_exponents(const Summary& summary, const Published& published,
                     std::vector<Finding>& found) {
  std::vector<std::string> rows;
  std::size_t inside = 0;
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    const auto theirs = published.fits.find(series.workload);
    if (series.operation != published.operation || series.variant != published.variant ||
        theirs == published.fits.end() || !cost.fit.ok()) {
      continue;
    }
    const double b = theirs->second.at("b");
    inside += Interval{cost.fit.b_low, cost.fit.b_high}.contains(b) ? 1 : 0;
    rows.push_back(fmt::format("{}: {:.2f} ({:.2f} to {:.2f}, {}) against {:.2f}",
                               summary.run->place(series), cost.fit.b, cost.fit.b_low,
                               cost.fit.b_high, summary.run->inputs.counted(cost.fit.points), b));
  }
  if (rows.empty()) {
    if (published.fits.empty()) return;
    found.push_back({"The published exponents were not tested.",
                     fmt::format("This report has no fit of {} with the {} variant.",
                                 published.operation, published.variant)});
    return;
  }
  std::string verdict = "The published exponents reproduce in part.";
  if (inside == 0) verdict = "The published exponents do not reproduce.";
  if (inside == rows.size()) verdict = "The published exponents lie within our intervals.";
  found.push_back(
      {verdict,
       fmt::format("With the {} variant, the 95% interval holds the published "
                   "b in {} of {}. {}.{}{}",
                   published.variant, inside, counted(rows.size(), "fit"), listed(rows),
                   nearest_to_published(summary, published), and_note(published.fits_note)),
       fmt::format("Our interval for time holds the published b in {} of {}.", inside,
                   counted(rows.size(), "fit"))});
}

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

std::vector<Finding> findings(const Summary& summary, const ReportSpec& spec,
                              const PublishedChecks& facts) {
  std::vector<Finding> found;
  judge_cardinality(summary, spec.published, found);
  judge_exponents(summary, spec.published, found);
  if (auto work = judge_work(summary, spec)) found.push_back(std::move(*work));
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
  return found;
}

}  // namespace ndevm::analysis
