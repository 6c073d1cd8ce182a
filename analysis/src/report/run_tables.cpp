#include "report/run_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "ndevm/support/text.hpp"
#include "report/cells.hpp"
#include "report/forms.hpp"
#include "report/work.hpp"

namespace ndevm::analysis {
namespace {

Table fits_table(const Summary& summary, const ReportSpec& spec, const std::string& operation) {
  const Run& run = *summary.run;
  const Published& published = spec.published;
  Table table{spec.file_name("fits-" + operation), "Trendlines t = a x^b for " + operation};
  table.note = fmt::format(
      "t is in nanoseconds and x is {0}. Least squares on logarithms, with a bootstrap interval "
      "over {1}. Upper b fits the {1} from the median size up. Dropped {1} are {2}, "
      "so they have no logarithm.",
      lower_case(spec.x_label), run.inputs.many, run.has_shapes ? "empty" : "at 0");
  const bool has_published = operation == published.operation;
  if (has_published) table.note += fmt::format(" Published figures: {}.", published.source);
  table.columns = {label_column(run),
                   text_column("Workload"),
                   {"n"},
                   inputs_column(run),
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
  std::vector<std::size_t> counts;
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    const bool untimed = cost.time.count == 0 && series.count(Status::ok) > 0;
    if (series.operation != operation || untimed || !has_sizes(series)) continue;
    const PowerFit& fit = cost.fit;
    table.headline = table.headline || fit.ok();
    table.rows.push_back(
        {series.label, run.place(series), dimension_cell(run.workloads[series.workload_rank]),
         std::to_string(fit.points), std::to_string(fit.dropped), factor_cell(fit),
         exponent_cell(fit), exponent_interval_cell(fit), r2_cell(fit), fixed(fit.b_upper, 3)});
    const auto theirs = published.fits.find(series.workload);
    for (const char* key : {"a", "b", "r2"}) {
      const bool known = has_published && theirs != published.fits.end();
      table.rows.back().push_back(known ? fmt::to_string(theirs->second.at(key)) : "");
    }
    table.rows.back().push_back(fit.reason);
    counts.push_back(fit.points + fit.dropped);
  }
  if (has_published) table.note += and_note(published.shortfall(run, counts));
  return table;
}

Table costs_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("costs"), "Cost of each algorithm",
              "A shape's time is the median of its repetitions. A vertex is an extreme vertex of "
              "the input; in+out counts input and output vertices together."};
  table.headline =
      spec.published.fits.empty() && std::ranges::none_of(spec.tables, &TableSpec::is_checked);
  table.columns = {
      label_column(run), text_column("Workload"),    inputs_column(run), {"Mean (ms)"},
      {"Median (ms)"},   {"ns per vertex"},          {"ns per in+out"},  {"b against in+out"},
      interval_column(), {"Instructions per in+out"}};
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    if (series.count(Status::ok) == 0 || !has_shapes(series)) continue;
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

/// The points of one series that share a size and all swept parameters.
struct SizeStep {
  const Series* series = nullptr;
  double size = 0;  ///< Negative if it has none.
  std::string parameters;
  std::vector<const Point*> points;
};

// The algorithms of one size come together, to be read side by side.
std::vector<SizeStep> size_steps(const Run& run) {
  std::map<std::tuple<std::size_t, double, std::string, const Series*>, SizeStep> found;
  for (const Series& series : run.series) {
    for (std::size_t at = 0; at < series.points.size() && !has_shapes(series); ++at) {
      const Point& point = series.points[at];
      if (!point.ok()) continue;
      const double size = run.imported() || point.input <= 0 ? point.sweep : point.input;
      std::vector<std::string> others;
      for (const auto& [name, column] : series.parameters) {
        if (series.parameters.size() > 1 || column[at] != size)
          others.push_back(fmt::format("{} = {}", name, column[at]));
      }
      const std::string parameters = size < 0 ? "" : listed(others, ", ");
      const SizeStep step{&series, size, parameters};
      found.try_emplace({series.workload_rank, size, parameters, &series}, step)
          .first->second.points.push_back(&point);
    }
  }
  std::vector<SizeStep> steps;
  steps.reserve(found.size());
  for (auto& [key, step] : found) steps.push_back(std::move(step));
  return steps;
}

// Without shapes there is no cost for each vertex, and the sizes are ones that somebody chose.
Table sizes_table(const Run& run, const ReportSpec& spec) {
  Table table{spec.file_name(run.has_shapes ? "times" : "costs"), "Cost at each size",
              "The median, the least and the most of the times that were taken, and the median of "
              "each other measure."};
  table.headline = true;
  table.columns = {text_column("Workload"),
                   label_column(run),
                   text_column("Parameters"),  //
                   {"Size"},
                   {"Times"},
                   {"Median"},
                   {"Least"},
                   {"Most"}};
  for (const MeasureRow& measure : counted_measures()) table.columns.push_back({measure.title});
  for (const auto& [series, size, parameters, points] : size_steps(run)) {
    std::vector<double> times;
    for (const Point* point : points)
      std::ranges::copy(series->times(*point), std::back_inserter(times));
    const Description all = describe(times);
    const auto time_cell = [&](double time, std::size_t fewest) {
      return all.count < fewest ? "" : time_with_unit(time);
    };
    table.rows.push_back({run.place(*series), series->label, parameters,
                          size < 0 ? "" : fmt::to_string(size), std::to_string(all.count),
                          time_cell(all.median, 1), time_cell(all.min, 2), time_cell(all.max, 2)});
    for (const MeasureRow& measure : counted_measures()) {
      std::vector<double> values;
      for (const Point* point : points) {
        if (const auto value = series->value(*point, measure)) values.push_back(*value);
      }
      table.rows.back().push_back(values.empty() ? "" : fixed(median(values), 0));
    }
  }
  return table;
}

Table memory_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("memory"), "Peak memory",
              "Bytes allocated by the operation. In+out counts input and output vertices "
              "together, over all shapes and for the shape where the figure is worst."};
  table.headline = true;
  table.columns = {
      label_column(run), text_column("Workload"), {"Peak bytes"},   {"Bytes per in+out"},
      {"At worst"},      {"b against in+out"},    interval_column()};
  for (const Cost& cost : summary.costs) {
    if (!cost.peak_bytes || !has_shapes(*cost.series)) continue;
    table.rows.push_back({cost.series->label, summary.run->place(*cost.series),
                          fixed(cost.peak_bytes, 0), significant(cost.bytes_per_total),
                          significant(cost.worst_bytes_per_total), exponent_cell(cost.memory_fit),
                          exponent_interval_cell(cost.memory_fit)});
  }
  return table;
}

}  // namespace

std::vector<Table> measure_tables(const Summary& summary, const ReportSpec& spec) {
  std::vector<Table> tables;
  for (const std::string& operation : summary.operations) {
    tables.push_back(fits_table(summary, spec, operation));
  }
  tables.push_back(forms_table(summary, spec));
  tables.push_back(measures_table(summary, spec));
  tables.push_back(costs_table(summary, spec));
  tables.push_back(sizes_table(*summary.run, spec));
  tables.push_back(memory_table(summary, spec));
  return tables;
}

std::vector<Table> status_tables(const Run& run, const ReportSpec& spec) {
  Table status{spec.file_name("status"), "Samples that did not succeed"};
  status.headline = !run.first_failures.empty();
  status.columns = {label_column(run),
                    text_column("Workload"),
                    {"Ok"},
                    {"Wrong"},
                    {"Timed out"},
                    {run.imported() ? "Failed" : "Crashed"},
                    {"Out of memory"},
                    {"Skipped"}};
  for (const Series& series : run.series) {
    if (series.count(Status::ok) == series.points.size()) continue;
    const std::size_t exhausted = std::ranges::count_if(series.points, [](const Point& point) {
      return point.status == Status::crash && point.out_of_memory;
    });
    // Another tool's file does not tell these apart, so a 0 would be a guess.
    const auto if_known = [&](std::size_t count) {
      return run.imported() && count == 0 ? "" : std::to_string(count);
    };
    status.rows.push_back(
        {series.label, run.place(series), std::to_string(series.count(Status::ok)),
         if_known(series.count(Status::wrong)), if_known(series.count(Status::timeout)),
         std::to_string(series.count(Status::crash) - exhausted), if_known(exhausted),
         std::to_string(series.count(Status::skipped))});
  }
  Table failures{spec.file_name("failures"), run.imported()
                                                 ? "The first failures"
                                                 : "The first failures, and how to repeat them"};
  failures.columns = {label_column(run),     text_column("Workload"), {"Index"},
                      text_column("Status"), text_column("Message"),  text_column("Command")};
  for (const Sample& sample : run.first_failures) {
    failures.rows.push_back({sample.label, sample.workload, std::to_string(sample.index),
                             std::string(to_string(sample.status)), sample.message, sample.replay});
  }
  return {status, failures};
}

}  // namespace ndevm::analysis
