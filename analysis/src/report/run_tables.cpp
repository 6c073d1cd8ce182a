#include "report/run_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ndevm/support/text.hpp"
#include "report/cells.hpp"
#include "report/imported_run.hpp"
#include "report/work.hpp"

namespace ndevm::analysis {
namespace {

std::string percent_difference(double ours, double theirs) {
  if (theirs == 0) return ours == 0 ? "0.0" : "";
  return fixed(100 * (ours / theirs - 1), 1);
}

Table cardinality_table(const Summary& summary, const ReportSpec& spec) {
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

Table fits_table(const Summary& summary, const ReportSpec& spec, const std::string& operation) {
  const Run& run = *summary.run;
  const Published& published = spec.published;
  Table table{spec.file_name("fits-" + operation), "Trendlines t = a x^b for " + operation};
  table.note = fmt::format(
      "t is in nanoseconds and x is {}. Least squares on logarithms, with a bootstrap interval "
      "over shapes. Upper b fits the shapes from the median size up. Dropped shapes are empty, "
      "so they have no logarithm.",
      lower_case(spec.x_label));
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
    const bool untimed = cost.time.count == 0 && series.count(Status::ok) > 0;
    if (series.operation != operation || untimed || !has_sizes(run, series)) continue;
    const PowerFit& fit = cost.fit;
    table.headline = table.headline || fit.ok();
    table.rows.push_back({series.label, run.place(series),
                          run.imported() ? "" : dimension_cell(run.workloads[series.workload_rank]),
                          std::to_string(fit.points), std::to_string(fit.dropped), factor_cell(fit),
                          exponent_cell(fit), exponent_interval_cell(fit), r2_cell(fit),
                          fixed(fit.b_upper, 3)});
    const auto theirs = published.fits.find(series.workload);
    for (const char* key : {"a", "b", "r2"}) {
      const bool known = has_published && theirs != published.fits.end();
      table.rows.back().push_back(known ? fmt::to_string(theirs->second.at(key)) : "");
    }
    table.rows.back().push_back(fit.reason);
  }
  return table;
}

Table costs_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("costs"), "Cost of each algorithm",
              "A shape's time is the median of its repetitions. A vertex is an extreme vertex of "
              "the input; in+out counts input and output vertices together."};
  table.headline = spec.published.fits.empty() && spec.tables.empty();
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

Table memory_table(const Summary& summary, const ReportSpec& spec) {
  Table table{spec.file_name("memory"), "Peak memory",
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

}  // namespace

std::vector<Table> measure_tables(const Summary& summary, const ReportSpec& spec) {
  std::vector<Table> tables = {cardinality_table(summary, spec)};
  for (const std::string& operation : summary.operations) {
    tables.push_back(fits_table(summary, spec, operation));
  }
  tables.push_back(measures_table(summary, spec));
  tables.push_back(summary.run->imported() ? benchmarks_table(*summary.run, spec)
                                           : costs_table(summary, spec));
  tables.push_back(memory_table(summary, spec));
  return tables;
}

std::vector<Table> status_tables(const Run& run, const ReportSpec& spec) {
  Table status{spec.file_name("status"), "Samples that did not succeed"};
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
  Table failures{spec.file_name("failures"), "The first failures, and how to repeat them"};
  failures.columns = {text_column("Algorithm"), text_column("Workload"), {"Index"},
                      text_column("Status"),    text_column("Message"),  text_column("Command")};
  for (const Sample& sample : run.first_failures) {
    failures.rows.push_back({sample.label, sample.workload, std::to_string(sample.index),
                             std::string(to_string(sample.status)), sample.message, sample.replay});
  }
  return {status, failures};
}

}  // namespace ndevm::analysis
