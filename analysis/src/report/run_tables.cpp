#include "report/run_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

Column text_column(std::string title) { return {std::move(title), CellKind::text}; }
Column interval_column() { return {"95% interval", CellKind::interval}; }

std::string exponent_cell(const PowerFit& fit) { return fit.ok() ? fixed(fit.b, 3) : ""; }
std::string exponent_interval_cell(const PowerFit& fit) {
  return fit.ok() ? interval_cell(fixed(fit.b_low, 3), fixed(fit.b_high, 3)) : "";
}

std::string dimension_cell(const Workload& workload) {
  if (const auto dimension = workload.dimension()) return std::to_string(*dimension);
  return fmt::format("{} to {}", workload.dimensions.front(), workload.dimensions.back());
}

std::string percent_difference(double ours, double theirs) {
  if (theirs == 0) return ours == 0 ? "0.0" : "";
  return fixed(100 * (ours / theirs - 1), 1);
}

Table cardinality_table(const Summary& summary) {
  const ReportSpec& spec = summary.run->report;
  const Published& published = spec.published;
  Table table{spec.file_name("cardinality"), "Extreme vertices of the shapes",
              published.cardinality_note};
  table.headline = !published.cardinality.empty();
  table.columns = {text_column("Workload"),
                   {"n"},
                   text_column("Source"),
                   {"Shapes"},
                   {"Max"},
                   {"Min"},
                   {"Median"},
                   {"Mean"},
                   {"Standard deviation"}};
  for (const auto& [workload, ours] : summary.cardinality) {
    const auto add = [&, of = workload](const std::string& source, const std::string& shapes) {
      table.rows.push_back({of->name, dimension_cell(*of), source, shapes});
    };
    const auto add_cells = [&](double max, double min, double middle, double mean, double sd) {
      table.rows.back().insert(
          table.rows.back().end(),
          {fixed(max, 0), fixed(min, 0), fmt::to_string(middle), fixed(mean, 2), fixed(sd, 2)});
    };
    add(table.headline ? "ours" : "", std::to_string(ours.count));
    add_cells(ours.max, ours.min, ours.median, ours.mean, ours.sd);
    const auto found = published.cardinality.find(workload->name);
    if (found == published.cardinality.end()) continue;
    const auto& theirs = found->second;
    add(published.source, "");
    add_cells(theirs.at("max"), theirs.at("min"), theirs.at("median"), theirs.at("mean"),
              theirs.at("sd"));
    add("difference (%)", "");
    for (const auto& [key, value] : {std::pair("max", ours.max),
                                     {"min", ours.min},
                                     {"median", ours.median},
                                     {"mean", ours.mean},
                                     {"sd", ours.sd}}) {
      table.rows.back().push_back(percent_difference(value, theirs.at(key)));
    }
  }
  return table;
}

Table fits_table(const Summary& summary, const std::string& operation) {
  const Run& run = *summary.run;
  const Published& published = run.report.published;
  Table table{run.report.file_name("fits-" + operation), "Trendlines t = a x^b for " + operation};
  table.note = fmt::format(
      "t is in nanoseconds and x is {}. Least squares on logarithms, with a bootstrap interval "
      "over shapes. Upper b fits the shapes from the median size up. Dropped shapes are empty, "
      "so they have no logarithm.",
      lower_case(run.report.x_label));
  const bool has_published = operation == published.operation;
  if (has_published) table.note += fmt::format(" Published figures: {}.", published.source);
  table.columns = {text_column("Algorithm"),
                   text_column("Workload"),
                   {"n"},
                   {"Shapes"},
                   {"Dropped"},
                   {"a"},
                   {"b"},
                   interval_column(),
                   {"R²"},
                   {"Upper b"},
                   {"Published a"},
                   {"Published b"},
                   {"Published R²"},
                   text_column("No fit")};
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    if (series.operation != operation) continue;
    const PowerFit& fit = cost.fit;
    table.headline = table.headline || fit.ok();
    table.rows.push_back(
        {series.label, run.place(series), dimension_cell(run.workloads[series.workload_rank]),
         std::to_string(fit.points), std::to_string(fit.dropped),
         fit.ok() ? significant(fit.a, 4) : "", exponent_cell(fit), exponent_interval_cell(fit),
         fit.ok() ? fixed(fit.r2, 4) : "", fixed(fit.b_upper, 3)});
    const auto theirs = published.fits.find(series.workload);
    for (const char* key : {"a", "b", "r2"}) {
      const bool known = has_published && theirs != published.fits.end();
      table.rows.back().push_back(known ? fmt::to_string(theirs->second.at(key)) : "");
    }
    table.rows.back().push_back(fit.reason);
  }
  return table;
}

Table costs_table(const Summary& summary) {
  const Run& run = *summary.run;
  Table table{run.report.file_name("costs"), "Cost of each algorithm",
              "A shape's time is the median of its repetitions. A vertex is an extreme vertex of "
              "the input; in+out counts input and output vertices together."};
  table.headline = run.report.published.fits.empty() && run.report.tables.empty();
  table.columns = {
      text_column("Algorithm"), text_column("Workload"),   {"Shapes"},       {"Mean (ms)"},
      {"Median (ms)"},          {"ns a vertex"},           {"ns an in+out"}, {"b against in+out"},
      interval_column(),        {"Instructions an in+out"}};
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    if (series.count(Status::ok) == 0) continue;
    const bool timed = cost.time.count > 0;
    table.rows.push_back({series.label, run.place(series), std::to_string(series.count(Status::ok)),
                          timed ? significant(cost.time.mean / 1e6) : "",
                          timed ? significant(cost.time.median / 1e6) : "",
                          significant(cost.ns_per_vertex), significant(cost.ns_per_total),
                          exponent_cell(cost.total_fit), exponent_interval_cell(cost.total_fit),
                          significant(cost.instructions_per_total)});
  }
  return table;
}

Table memory_table(const Summary& summary) {
  Table table{summary.run->report.file_name("memory"), "Peak memory",
              "Bytes allocated by the operation. In+out counts input and output vertices "
              "together, over all shapes and for the shape where the figure is worst."};
  table.headline = true;
  table.columns = {text_column("Algorithm"),
                   text_column("Workload"),
                   {"Peak bytes"},
                   {"Bytes an in+out"},
                   {"At worst"},
                   {"b against in+out"},
                   interval_column()};
  for (const Cost& cost : summary.costs) {
    if (!cost.peak_bytes) continue;
    table.rows.push_back({cost.series->label, summary.run->place(*cost.series),
                          fixed(cost.peak_bytes, 0), significant(cost.bytes_per_total),
                          significant(cost.worst_bytes_per_total), exponent_cell(cost.memory_fit),
                          exponent_interval_cell(cost.memory_fit)});
  }
  return table;
}

void add_speedup_rows(const Run& run, const Contest& contest, Table& table) {
  double log_best = 0;
  for (const Speedup& row : contest.rows) {
    const bool same_workload = row.baseline->workload == row.subject->workload;
    const std::string baseline =
        row.baseline->label + (same_workload ? "" : " on " + row.baseline->workload);
    table.rows.push_back({contest.name, row.subject->label, baseline, run.place(*row.subject),
                          std::to_string(row.ratios.size()), ratio_cell(row.total),
                          ratio_interval_cell(row.total), ratio_cell(row.paired),
                          ratio_interval_cell(row.paired), significant(row.best),
                          significant(row.subject_ns_per_vertex),
                          significant(row.baseline_ns_per_vertex), speedup_verdict(row.paired)});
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
                        speedup_verdict(paired)});
}

void add_growth_rows(const Run& run, const Contest& contest, Table& table) {
  for (const Speedup& row : contest.rows) {
    const PowerFit& fit = row.growth;
    if (!fit.ok() && row.subject_peak < 0) continue;
    std::string growth = fit.reason;
    std::string overtakes;
    if (fit.ok()) {
      growth = fit.b > 0 ? "grows more slowly" : "grows faster";
      if (Interval{fit.b_low, fit.b_high}.contains(0)) growth = "no detectable difference";
      overtakes = "not within the data";
    }
    if (row.crossover) {
      overtakes = fmt::format("{} above {}", row.crossover->subject_wins_above ? "wins" : "loses",
                              significant(row.crossover->size));
    }
    const auto bytes = [](double peak) { return peak < 0 ? "" : fixed(peak, 0); };
    table.rows.push_back({row.subject->label, row.baseline->label, run.place(*row.subject),
                          exponent_cell(fit), exponent_interval_cell(fit), growth, overtakes,
                          bytes(row.subject_peak), bytes(row.baseline_peak)});
  }
}

}  // namespace

std::vector<Table> measure_tables(const Summary& summary) {
  std::vector<Table> tables = {cardinality_table(summary)};
  for (const std::string& operation : summary.operations) {
    tables.push_back(fits_table(summary, operation));
  }
  tables.push_back(costs_table(summary));
  tables.push_back(memory_table(summary));
  return tables;
}

std::vector<Table> contest_tables(const Summary& summary) {
  const Run& run = *summary.run;
  Table speedups{run.report.file_name("speedups"), "Speed-up on the same shapes",
                 "Baseline time over the algorithm's time, so above 1 is faster. Total is the "
                 "ratio of summed times; paired is the geometric mean of each shape's ratio, and "
                 "gives the verdict; best sums each shape's fastest repetition. Intervals are over "
                 "shapes, or over repetitions where there is one shape."};
  speedups.headline = true;
  speedups.columns = {text_column("Ratio"),
                      text_column("Algorithm"),
                      text_column("Baseline"),
                      text_column("Workload"),
                      {"Shapes"},
                      {"Total"},
                      interval_column(),
                      {"Paired"},
                      interval_column(),
                      {"Best"},
                      {"ns a vertex"},
                      {"Baseline ns a vertex"},
                      text_column("Verdict")};
  Table ratios = speedups;
  ratios.name = run.report.file_name("ratios");
  ratios.title = "Ratios of times whose results are not compared";
  Table growth{run.report.file_name("growth"), "Growth and memory on the same shapes",
               "The difference is the baseline's exponent less the algorithm's. The size at which "
               "one overtakes the other is given only if the shapes on both sides bear it out."};
  growth.columns = {text_column("Algorithm"),  text_column("Baseline"), text_column("Workload"),
                    {"Difference in b"},       interval_column(),       text_column("Verdict"),
                    text_column("Overtaking"), {"Peak bytes"},          {"Baseline peak bytes"}};
  for (const Contest& contest : summary.contests) {
    add_speedup_rows(run, contest, contest.name.empty() ? speedups : ratios);
    if (contest.name.empty()) add_growth_rows(run, contest, growth);
  }
  return {speedups, ratios, growth};
}

std::vector<Table> status_tables(const Run& run) {
  Table status{run.report.file_name("status"), "Samples that did not succeed"};
  status.headline = !run.first_failures.empty();
  status.columns = {text_column("Algorithm"),
                    text_column("Workload"),
                    {"Ok"},
                    {"Wrong"},
                    {"Timed out"},
                    {"Crashed"},
                    {"Out of memory"},
                    {"Skipped"}};
  for (const Series& series : run.series) {
    if (series.count(Status::ok) == series.points.size()) continue;
    const auto count = [&](Status of) { return std::to_string(series.count(of)); };
    const auto exhausted = std::ranges::count_if(series.points, [](const Point& point) {
      return point.status == Status::crash && point.out_of_memory;
    });
    status.rows.push_back({series.label, run.place(series), count(Status::ok), count(Status::wrong),
                           count(Status::timeout),
                           std::to_string(series.count(Status::crash) - exhausted),
                           std::to_string(exhausted), count(Status::skipped)});
  }
  Table failures{run.report.file_name("failures"), "The first failures, and how to repeat them"};
  failures.columns = {text_column("Algorithm"), text_column("Workload"), {"Index"},
                      text_column("Status"),    text_column("Message"),  text_column("Command")};
  for (const Sample& sample : run.first_failures) {
    failures.rows.push_back({sample.label, sample.workload, std::to_string(sample.index),
                             std::string(to_string(sample.status)), sample.message, sample.replay});
  }
  return {status, failures};
}

}  // namespace ndevm::analysis
