#include "report/published.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "ndevm/support/text.hpp"
#include "report/cells.hpp"
#include "report/work.hpp"

namespace ndevm::analysis {
namespace {

std::string percent_difference(double ours, double theirs) {
  if (theirs == 0) return ours == 0 ? "0.0" : "";
  return fixed(100 * (ours / theirs - 1), 1);
}

struct BesidePublished : WorkFit {
  const std::map<std::string, double>* theirs = nullptr;

  [[nodiscard]] double gap() const { return fit->b - theirs->at("b"); }
};

// By workload: output size, then time, then the other measures.
std::vector<BesidePublished> fits_beside_published(const Summary& summary, const ReportSpec& spec) {
  std::vector<WorkFit> all;
  all.reserve(summary.costs.size());
  for (const Cost& cost : summary.costs) all.push_back({cost.series, "time", &cost.fit});
  std::ranges::copy(work_fits(summary), std::back_inserter(all));
  std::vector<BesidePublished> rows;
  for (const WorkFit& each : all) {
    const auto theirs = spec.published.fits.find(each.series->workload);
    if (each.series->operation == spec.published.operation && each.fit->ok() &&
        theirs != spec.published.fits.end()) {
      rows.push_back({each, &theirs->second});
    }
  }
  std::ranges::stable_sort(rows, {}, [](const BesidePublished& row) {
    return std::pair(row.series->workload_rank, row.measure != kOutputSize);
  });
  return rows;
}

std::vector<BesidePublished> times_beside_published(const Summary& summary,
                                                    const ReportSpec& spec) {
  std::vector<BesidePublished> rows = fits_beside_published(summary, spec);
  std::erase_if(rows, [&](const BesidePublished& row) {
    return row.measure != "time" || row.series->variant != spec.published.variant;
  });
  return rows;
}

Finding one_sentence(std::string verdict, const std::string& rest) {
  return {std::move(verdict), rest, rest};
}

std::string span_of(const std::vector<double>& values) {
  const auto [least, most] = std::ranges::minmax(values);
  return fixed(least, 2) + (fixed(least, 2) == fixed(most, 2) ? "" : " to " + fixed(most, 2));
}

void judge_cardinality(const Summary& summary, const Published& published,
                       std::vector<Finding>& found) {
  double worst = -1;
  std::string where;
  bool differs = false;
  for (const auto& [workload, ours] : summary.cardinality) {
    const auto theirs = published.cardinality.find(workload->name);
    if (theirs == published.cardinality.end()) continue;
    // A run on fewer shapes than the source's may be off by three standard errors through chance.
    const double by_chance = std::cmp_less(ours.count, published.inputs)
                                 ? 3 * theirs->second.at("sd") / std::sqrt(ours.count)
                                 : 0;
    for (const auto& [key, value] : {std::pair("max", ours.max),
                                     {"median", ours.median},
                                     {"mean", ours.mean},
                                     {"sd", ours.sd}}) {
      const double expected = theirs->second.at(key);
      const double difference = std::abs(value - expected) / std::max(std::abs(expected), 1.0);
      if (difference > worst) where = workload->name;
      worst = std::max(worst, difference);
      differs =
          differs || (difference > published.tolerance && std::abs(value - expected) > by_chance);
    }
  }
  if (worst < 0) return;
  const bool agrees = worst <= published.tolerance;
  const char* verdict = differs ? "do not agree" : "are not settled by so few";
  found.push_back(one_sentence(
      fmt::format("The sizes of the shapes {}:", agrees ? "agree" : verdict),
      fmt::format("the maximum, median, mean and standard deviation of their extreme vertices "
                  "differ from the published ones by up to {:.1f}%{}, where {:g}% is allowed.",
                  100 * worst, agrees ? "" : " (on " + where + ")", 100 * published.tolerance)));
}

void judge_exponents(const Summary& summary, const ReportSpec& spec, std::vector<Finding>& found) {
  const std::vector<BesidePublished> rows = times_beside_published(summary, spec);
  if (rows.empty()) {
    if (spec.published.fits.empty()) return;
    found.push_back(one_sentence("The growth of time was not tested:",
                                 fmt::format("this report has no fit of {} with the {} variant.",
                                             spec.published.operation, spec.published.variant)));
    return;
  }
  std::vector<double> ours;
  std::vector<double> theirs;
  std::vector<std::string> inside;
  constexpr double widest_telling_interval = 0.5;
  bool vague = false;
  for (const BesidePublished& row : rows) {
    ours.push_back(row.fit->b);
    theirs.push_back(row.theirs->at("b"));
    if (!Interval{row.fit->b_low, row.fit->b_high}.contains(theirs.back())) continue;
    inside.push_back(summary.run->place(*row.series));
    vague = vague || row.fit->b_high - row.fit->b_low > widest_telling_interval;
  }
  std::pair<std::string, std::string> words = {
      "agrees in part", "within our 95% interval only on " + listed(inside, ", ")};
  if (inside.empty()) words = {"does not agree", "outside our 95% interval on every workload"};
  if (inside.size() == rows.size()) words = {"agrees", "within our 95% interval on every workload"};
  if (vague)
    words = {"is not settled by this run", words.second + ", but an interval is too wide to tell"};
  found.push_back(one_sentence(
      fmt::format("The growth of time {}:", words.first),
      fmt::format("the exponent b of {} is {}, and the published b is {}, which is {}.",
                  rows.front().series->label, span_of(ours), span_of(theirs), words.second)));
}

void judge_output(const Summary& summary, const ReportSpec& spec, std::vector<Finding>& found) {
  std::vector<std::string> near;
  std::vector<std::string> far;
  for (const BesidePublished& row : fits_beside_published(summary, spec)) {
    if (row.measure != kOutputSize) continue;
    (std::abs(row.gap()) <= spec.published.exponent_tolerance ? near : far)
        .push_back(summary.run->place(*row.series));
  }
  if (near.empty() && far.empty()) return;
  const std::string within =
      fmt::format("within {:g} of the published b", spec.published.exponent_tolerance);
  found.push_back(
      near.empty()
          ? one_sentence("The size of the result does not grow as the published times do:",
                         fmt::format("its b is nowhere {}.", within))
          : one_sentence(
                fmt::format("The size of the result grows nearly as the published times do{}:",
                            far.empty() ? "" : ", in part"),
                fmt::format("its b is {} on {}{}, which is a likeness and no proof of a cause.",
                            within, listed(near, ", "),
                            far.empty() ? "" : " but not on " + listed(far, ", "))));
}

}  // namespace

Table cardinality_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  const Published& published = spec.published;
  Table table{spec.file_name("cardinality"), "Extreme vertices of the shapes",
              published.cardinality_note};
  table.headline = !published.cardinality.empty();
  table.columns = {text_column("Workload"),
                   {"n"},
                   text_column("Source"),
                   inputs_column(run),
                   {"Max"},
                   {"Min"},
                   {"Median"},
                   {"Mean"},
                   {"Standard deviation"}};
  std::vector<std::size_t> counts;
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
    counts.push_back(ours.count);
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
  table.caveat = published.shortfall(run, counts);
  table.note += and_note(table.caveat);
  return table;
}

Table trendlines_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  const Published& published = spec.published;
  Table table{spec.file_name("trendlines"), "Our trendlines t = a x^b and the published ones"};
  table.columns = {text_column("Workload"), {"n"}, text_column("Source"),
                   inputs_column(run),      {"a"}, {"b"},
                   interval_column(),       {"R²"}};
  std::vector<std::size_t> counts;
  for (const BesidePublished& row : times_beside_published(summary, spec)) {
    const PowerFit& fit = *row.fit;
    const std::string place = run.place(*row.series);
    const std::string n = dimension_cell(run.workloads[row.series->workload_rank]);
    counts.push_back(fit.points + fit.dropped);
    table.rows.push_back({place, n, row.series->label, std::to_string(counts.back()),
                          factor_cell(fit), fixed(fit.b, 4), exponent_interval_cell(fit),
                          r2_cell(fit)});
    table.rows.push_back({place, n, published.source,
                          published.inputs > 0 ? std::to_string(published.inputs) : "",
                          fmt::to_string(row.theirs->at("a")), fmt::to_string(row.theirs->at("b")),
                          "", fmt::to_string(row.theirs->at("r2"))});
  }
  table.caveat = published.shortfall(run, counts);
  table.note = fmt::format("t is in nanoseconds and x is {}.{}{}", lower_case(spec.x_label),
                           and_note(table.caveat), and_note(published.fits_note));
  return table;
}

Table work_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("work"), "The published trendlines beside those of time and work",
              fmt::format("Each measure is fitted as a x^b, where x is {}. Our times are in "
                          "nanoseconds, and the difference is our b less the published one. "
                          "Published figures are fits of time: {}.{}",
                          lower_case(spec.x_label), spec.published.source,
                          and_note(spec.published.work_note))};
  table.columns = {text_column("Workload"),
                   {"n"},
                   text_column("Measure"),
                   label_column(run),
                   inputs_column(run),
                   {"a"},
                   {"b"},
                   interval_column(),
                   {"R²"},
                   {"Published a"},
                   {"Published b"},
                   {"Published R²"},
                   {"Difference in b"}};
  for (const BesidePublished& row : fits_beside_published(summary, spec)) {
    const PowerFit& fit = *row.fit;
    table.rows.push_back({run.place(*row.series),
                          dimension_cell(run.workloads[row.series->workload_rank]), row.measure,
                          row.series->label, std::to_string(fit.points), factor_cell(fit),
                          exponent_cell(fit), exponent_interval_cell(fit), r2_cell(fit),
                          fmt::to_string(row.theirs->at("a")), fmt::to_string(row.theirs->at("b")),
                          fmt::to_string(row.theirs->at("r2")), fixed(row.gap(), 3)});
  }
  return table;
}

std::vector<Finding> agreement(const Summary& summary, const ReportSpec& spec) {
  std::vector<Finding> found;
  judge_cardinality(summary, spec.published, found);
  judge_exponents(summary, spec, found);
  judge_output(summary, spec, found);
  return found;
}

}  // namespace ndevm::analysis
