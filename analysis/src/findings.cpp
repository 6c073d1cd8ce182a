#include "findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ndevm::analysis {
namespace {

// Below this R², or with the upper exponent this far from b, one power law is a rough account.
constexpr double kGoodR2 = 0.9;
constexpr double kBend = 0.25;

template <class Texts>
std::string listed(const Texts& texts, std::string_view separator = "; ") {
  constexpr std::size_t most = 12;
  std::vector<std::string> shown(texts.begin(), texts.end());
  if (shown.size() > most) {
    shown.resize(most);
    shown.push_back(fmt::format("and {} more", texts.size() - most));
  }
  return fmt::to_string(fmt::join(shown, separator));
}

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
  std::vector<std::string> verdicts;
  std::vector<std::string> rows;
  for (const Speedup& row : contest.rows) {
    const std::string verdict = speedup_verdict(row.paired);
    rank_in(verdicts, verdict);
    rows.push_back(fmt::format("{} on {}{}", ratio_cell(row.total), run.place(*row.subject),
                               verdict == "faster" ? "" : " (" + verdict + ")"));
  }
  const std::string& subject = contest.rows.front().subject->label;
  const std::string& baseline = contest.rows.front().baseline->label;
  std::string verdict =
      fmt::format("{} against {}: it depends on the workload.", subject, baseline);
  if (verdicts.size() == 1) {
    verdict = verdicts[0] == "faster" || verdicts[0] == "slower"
                  ? fmt::format("{} is {} than {}.", subject, verdicts[0], baseline)
                  : fmt::format("{} against {}: {}.", subject, baseline, verdicts[0]);
  }
  return {verdict,
          fmt::format("Speed-up in total time on the same shapes: {}.", listed(rows, ", "))};
}

// A fit is biased when the samples that it lacks are the large ones.
bool lacks_large_shapes(const Series& series) {
  std::vector<double> kept;
  std::vector<double> lost;
  for (const Point& point : series.points) {
    const double size = point.sweep >= 0 ? point.sweep : point.extreme_vertices;
    if (point.ok()) kept.push_back(size);
    // Running out of time or memory picks the costly shapes, whatever their size.
    if (point.status == Status::timeout || point.out_of_memory) return true;
    if (point.failed()) lost.push_back(size);
  }
  return !lost.empty() && median(lost) > median(kept);
}

void warn_of_fits(const Summary& summary, std::vector<Finding>& found) {
  std::vector<std::string> biased;
  std::vector<std::string> bent;
  std::size_t near_floor = 0;
  for (const auto& cost : summary.costs) {
    const Series& series = *cost.series;
    near_floor += std::ranges::count_if(series.points, &Point::near_floor);
    if (!cost.fit.ok()) continue;
    const std::string name = fmt::format("{} on {}", series.label, summary.run->place(series));
    if (lacks_large_shapes(series)) biased.push_back(name);
    const double upper = cost.fit.b_upper.value_or(cost.fit.b);
    if (cost.fit.r2 < kGoodR2 || (cost.fit.points >= 30 && std::abs(upper - cost.fit.b) > kBend)) {
      bent.push_back(name);
    }
  }
  if (!biased.empty()) {
    found.push_back({"Missing large cases bias some fits.",
                     fmt::format("The shapes that failed are the large or costly ones, so time and "
                                 "exponent are likely understated for {}.",
                                 listed(biased))});
  }
  if (!bent.empty()) {
    found.push_back({"One power law is only a rough account of some fits.",
                     fmt::format("R² is under {}, or the upper half's exponent is more than {} "
                                 "from b, for {}. The residual plots show where; the table of "
                                 "costs fits against input plus output size.",
                                 kGoodR2, kBend, listed(bent))});
  }
  if (near_floor > 0) {
    found.push_back({"Some times are near the timer's floor.",
                     fmt::format("{} took under ten times the floor of {} ns, which flattens a fit "
                                 "at the smallest shapes.",
                                 counted(near_floor, "sample"),
                                 significant(summary.run->number("timer_floor_ns")))});
  }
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

std::vector<Finding> cautions(const Summary& summary) {
  const Run& run = *summary.run;
  std::vector<Finding> found;
  std::size_t wrong = 0, timeouts = 0, crashes = 0;
  for (const Series& series : run.series) {
    wrong += series.count(Status::wrong);
    timeouts += series.count(Status::timeout);
    crashes += series.count(Status::crash);
  }
  if (wrong + timeouts + crashes > 0) {
    found.push_back({counted(wrong + timeouts + crashes, "sample") + " failed.",
                     fmt::format("{} wrong, {} timed out, {} crashed or out of memory. No fit or "
                                 "ratio includes them.",
                                 wrong, timeouts, crashes)});
  }
  if (const std::string shard = run.field("shard"); !shard.empty() && shard != "0/1") {
    found.push_back({"This is one shard of a run.",
                     fmt::format("It is shard {}; ndevm merge joins them.", shard)});
  }
  if (static_cast<double>(run.samples) < run.number("planned_samples")) {
    found.push_back({"The run is unfinished.", fmt::format("It has {} of {} samples.", run.samples,
                                                           run.field("planned_samples"))});
  }
  if (run.number("jobs") > 1) {
    found.push_back({"Times were taken under sharing.",
                     fmt::format("{} jobs ran at once and shared caches and memory, so times are "
                                 "longer and noisier than on a quiet machine.",
                                 run.field("jobs"))});
  }
  if (run.machines.size() > 1) {
    found.push_back({fmt::format("Samples come from {} kinds of CPU.", run.machines.size()),
                     fmt::format("Each has its own fits and ratios: {}.", listed(run.machines))});
  }
  warn_of_fits(summary, found);
  return found;
}

}  // namespace ndevm::analysis
