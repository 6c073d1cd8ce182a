#include "report/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace ndevm::analysis {
namespace {

std::string and_note(const std::string& note) { return note.empty() ? "" : " " + note; }

void judge_cardinality(const Summary& summary, std::vector<Finding>& found) {
  const Published& published = summary.run->report.published;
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
  found.push_back({outside.empty() ? "The sizes of the shapes reproduce."
                                   : "The sizes of the shapes do not reproduce.",
                   detail + and_note(published.cardinality_note)});
}

// The label whose exponents lie nearest the published ones, if there is a choice.
std::string nearest_to_published(const Summary& summary) {
  const Published& published = summary.run->report.published;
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

void judge_exponents(const Summary& summary, std::vector<Finding>& found) {
  const Published& published = summary.run->report.published;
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
                               cost.fit.b_high, counted(cost.fit.points, "shape"), b));
  }
  if (rows.empty()) {
    if (published.fits.empty()) return;
    found.push_back({"The published exponents were not tested.",
                     fmt::format("This run has no fit of {} with the {} variant.",
                                 published.operation, published.variant)});
    return;
  }
  std::string verdict = "The published exponents reproduce in part.";
  if (inside == 0) verdict = "The published exponents do not reproduce.";
  if (inside == rows.size()) verdict = "The published exponents lie within our intervals.";
  found.push_back(
      {verdict, fmt::format("With the {} variant, the 95% interval holds the published "
                            "b in {} of {}. {}.{}{}",
                            published.variant, inside, counted(rows.size(), "fit"), listed(rows),
                            nearest_to_published(summary), and_note(published.fits_note))});
}

void judge_facts(const FactTables& facts, std::vector<Finding>& found) {
  const std::size_t checked = facts.matched.size() + facts.missed.size();
  if (!facts.missed.empty()) {
    found.push_back({fmt::format("{} of {} do not reproduce.", facts.missed.size(),
                                 counted(checked, "published figure")),
                     listed(facts.missed) + "."});
  } else if (checked > 0) {
    found.push_back({"The published counts reproduce exactly.",
                     fmt::format("{} checked, none missed. Published times are from other machines "
                                 "and are shown, not checked.",
                                 counted(checked, "figure"))});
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

Finding judge_contest(const Run& run, const Contest& contest) {
  std::map<std::string, std::size_t> verdicts;
  std::vector<std::string> rows;
  for (const Speedup& row : contest.rows) {
    const std::string verdict = speedup_verdict(row.paired);
    ++verdicts[verdict];
    rows.push_back(fmt::format("{} on {}{}", ratio_cell(row.total), run.place(*row.subject),
                               verdict == "faster" ? "" : " (" + verdict + ")"));
  }
  const std::string& subject = contest.rows.front().subject->label;
  const std::string& baseline = contest.rows.front().baseline->label;
  const std::string& first = verdicts.begin()->first;
  std::string verdict = fmt::format("{} against {}: {}.", subject, baseline, first);
  if (verdicts.size() > 1) {
    verdict = fmt::format("{} is faster than {} on {} of {}, and slower on {}.", subject, baseline,
                          verdicts["faster"], counted(rows.size(), "workload"), verdicts["slower"]);
  } else if (first == "faster" || first == "slower") {
    verdict = fmt::format("{} is {} than {}.", subject, first, baseline);
  }
  return {verdict,
          fmt::format("Speed-up in total time on the same shapes: {}.", listed(rows, ", "))};
}

}  // namespace

std::vector<Finding> findings(const Summary& summary, const FactTables& facts) {
  std::vector<Finding> found;
  judge_cardinality(summary, found);
  judge_exponents(summary, found);
  judge_facts(facts, found);
  for (const Contest& contest : summary.contests) {
    if (contest.name.empty()) found.push_back(judge_contest(*summary.run, contest));
  }
  return found;
}

}  // namespace ndevm::analysis
