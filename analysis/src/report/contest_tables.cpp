#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/cells.hpp"
#include "report/contest_findings.hpp"
#include "report/run_tables.hpp"

namespace ndevm::analysis {
namespace {

void add_speedup_rows(const Run& run, const Contest& contest, Table& table) {
  double log_best = 0;
  for (const Speedup& row : contest.rows) {
    const bool same_workload = row.baseline->workload == row.subject->workload;
    std::string baseline =
        row.baseline->label + (same_workload ? "" : " on " + row.baseline->workload);
    // An imported command is a workload, and its label only repeats the clock.
    if (run.imported() && !same_workload) baseline = row.baseline->workload;
    table.rows.push_back({contest.name, row.subject->label, baseline, run.place(*row.subject),
                          std::to_string(row.ratios.size()), ratio_cell(row.total),
                          ratio_interval_cell(row.total), ratio_cell(row.paired),
                          ratio_interval_cell(row.paired), significant(row.best),
                          significant(row.subject_ns_per_vertex),
                          significant(row.baseline_ns_per_vertex), speedup_verdict(row)});
    log_best += std::log(row.best) / static_cast<double>(contest.rows.size());
  }
  if (contest.rows.size() < 2) return;
  const Estimate total = contest.across(&Speedup::total);
  const Estimate paired = contest.across(&Speedup::paired);
  const Speedup& first = contest.rows.front();
  const bool one_pair = first.subject->label == contest.rows.back().subject->label;
  table.rows.push_back({contest.name, one_pair ? first.subject->label : "",
                        one_pair ? first.baseline->label : "", "geometric mean", "",
                        ratio_cell(total), ratio_interval_cell(total), ratio_cell(paired),
                        ratio_interval_cell(paired), significant(std::exp(log_best)), "", "",
                        std::ranges::any_of(contest.rows, crosses) ? "depends on the size"
                                                                   : speedup_verdict(paired)});
}

void add_growth_rows(const Run& run, const Contest& contest, Table& table) {
  for (const Speedup& row : contest.rows) {
    const PowerFit& fit = row.growth;
    if (!fit.ok() && row.crossovers.empty() && row.subject_peak < 0) continue;
    std::string growth = fit.reason;
    std::string overtakes;
    if (fit.ok()) {
      growth = fit.b > 0 ? "grows more slowly" : "grows faster";
      if (Interval{fit.b_low, fit.b_high}.contains(0)) growth = "no detectable difference";
      overtakes = "none shown";
    }
    std::vector<std::string> crossovers;
    crossovers.reserve(row.crossovers.size());
    for (const Crossover& crossover : row.crossovers) {
      crossovers.push_back(fmt::format("{} above {}",
                                       crossover.subject_wins_above() ? "wins" : "loses",
                                       crossover_in_words(crossover)));
    }
    if (!crossovers.empty()) overtakes = listed(crossovers);
    const auto bytes = [](double peak) { return peak < 0 ? "" : fixed(peak, 0); };
    table.rows.push_back({row.subject->label, row.baseline->label, run.place(*row.subject),
                          exponent_cell(fit), exponent_interval_cell(fit), growth, overtakes,
                          bytes(row.subject_peak), bytes(row.baseline_peak)});
  }
}

Table counts_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("counts"), "Counts on the same " + run.inputs.many,
              fmt::format("Each is summed over the {} that both algorithms have. The ratio is the "
                          "baseline's count over the algorithm's, so above 1 is less work.",
                          run.inputs.many)};
  table.headline = summary.contests.empty();
  table.columns = {text_column("Measure"),
                   label_column(run),
                   text_column("Baseline"),
                   text_column("Workload"),
                   inputs_column(run),
                   {"Ratio"},
                   {"Count"},
                   {"Baseline count"}};
  for (const CountRatio& row : summary.count_ratios) {
    table.rows.push_back(
        {row.measure, row.subject->label, row.baseline->label, summary.run->place(*row.subject),
         std::to_string(row.shapes),
         row.subject_total > 0 ? significant(row.baseline_total / row.subject_total) : "",
         fixed(row.subject_total, 0), fixed(row.baseline_total, 0)});
  }
  return table;
}

}  // namespace

std::vector<Table> contest_tables(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  const InputWords& inputs = run.inputs;
  Table speedups{
      spec.file_name("speedups"), "Speed-up on the same " + inputs.many,
      fmt::format("Baseline time over the algorithm's time, so above 1 is faster. Total is the "
                  "ratio of summed times; paired is the geometric mean of each {0}'s ratio, and "
                  "gives the verdict unless the winner changes with size; best sums each {0}'s "
                  "fastest repetition. Intervals are over "
                  "{1}, or over repetitions where there is one {0}.",
                  inputs.one, inputs.many)};
  speedups.headline = true;
  speedups.columns = {
      text_column("Ratio"),  label_column(run), text_column("Baseline"), text_column("Workload"),
      inputs_column(run),    {"Total"},         interval_column(),       {"Paired"},
      interval_column(),     {"Best"},          {"ns per vertex"},       {"Baseline ns per vertex"},
      text_column("Verdict")};
  Table ratios = speedups;
  ratios.name = spec.file_name("ratios");
  ratios.title = "Ratios of times whose results are not compared";
  Table growth{
      spec.file_name("growth"), "Growth on the same " + inputs.many,
      fmt::format(
          "The difference is the baseline's exponent less the algorithm's. The size at which "
          "one overtakes the other, with its 95% interval, is given only if the {} on both sides "
          "bear it out.",
          inputs.many)};
  growth.columns = {label_column(run),         text_column("Baseline"), text_column("Workload"),
                    {"Difference in b"},       interval_column(),       text_column("Verdict"),
                    text_column("Overtaking"), {"Peak bytes"},          {"Baseline peak bytes"}};
  for (const Contest& contest : summary.contests) {
    add_speedup_rows(run, contest, contest.name.empty() ? speedups : ratios);
    if (contest.name.empty()) add_growth_rows(run, contest, growth);
  }
  return {speedups, ratios, growth, counts_table(summary, spec)};
}

}  // namespace ndevm::analysis
