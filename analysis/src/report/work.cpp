#include "report/work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "report/cells.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::string_view kOutputSize = "output_size";

struct BesidePublished : WorkFit {
  const std::map<std::string, double>* theirs = nullptr;

  [[nodiscard]] double gap() const { return fit->b - theirs->at("b"); }
  [[nodiscard]] std::string name() const {
    return measure == kOutputSize ? measure : fmt::format("{} of {}", measure, series->label);
  }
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

std::string dimension_name(const Run& run, const Series& series) {
  if (!has_shapes(series)) return run.place(series);
  return fmt::format("n = {} ({})", dimension_cell(run.workloads[series.workload_rank]),
                     run.place(series));
}

// How each of the other measures fares under the same test, lest only the best be told.
std::string others_in_words(const Run& run, const std::vector<BesidePublished>& rows,
                            const Published& published) {
  NameOrder names;
  std::map<std::string, std::pair<std::size_t, std::size_t>> near_of_all;
  std::vector<std::string> own_times;
  bool own_times_near = true;
  for (const BesidePublished& row : rows) {
    if (row.measure == kOutputSize) continue;
    const bool near = std::abs(row.gap()) <= published.exponent_tolerance;
    names.rank(row.name());
    near_of_all[row.name()].first += near ? 1 : 0;
    ++near_of_all[row.name()].second;
    if (row.measure != "time" || row.series->variant != published.variant) continue;
    own_times.push_back(fmt::format("{:.2f} on {}", row.fit->b, run.place(*row.series)));
    own_times_near = own_times_near && near;
  }
  std::string words;
  if (!own_times.empty()) {
    words += fmt::format(" Our own times have {} exponents: with the {} variant, {}.",
                         own_times_near ? "the published" : "other", published.variant,
                         listed(own_times, ", "));
  }
  std::vector<std::string> scores;
  for (const std::string& name : names.names()) {
    const auto& [near, all] = near_of_all[name];
    scores.push_back(fmt::format("{} {} of {}", name, near, all));
  }
  if (!scores.empty()) words += fmt::format(" Other fits that come as near: {}.", listed(scores));
  return words;
}

}  // namespace

std::vector<WorkFit> work_fits(const Summary& summary) {
  std::vector<WorkFit> fits;
  std::map<std::tuple<std::string, std::size_t, std::string>, std::size_t> sizes;
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    for (const MeasureFit& each : cost.measure_fits) {
      const WorkFit fit{&series, each.measure, &each.fit};
      if (each.measure == kOutputSize) {
        const auto [found, is_new] =
            sizes.try_emplace({series.group.empty() ? series.label : series.group,
                               series.workload_rank, series.machine},
                              fits.size());
        if (!is_new) {
          if (each.fit.points > fits[found->second].fit->points) fits[found->second] = fit;
          continue;
        }
      }
      fits.push_back(fit);
    }
  }
  return fits;
}

Table measures_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("measures"), "Trendlines y = a x^b of the other measures",
              fmt::format("x is {}. Fitted as times are. Dropped {} have an x or a y of 0.",
                          lower_case(spec.x_label), run.inputs.many)};
  table.columns = {text_column("Measure"),
                   label_column(run),
                   text_column("Workload"),
                   inputs_column(run),
                   {"Dropped"},
                   {"a"},
                   {"b"},
                   interval_column(),
                   {"R²"}};
  std::vector<WorkFit> fits = work_fits(summary);
  std::ranges::stable_sort(fits, {}, &WorkFit::measure);
  for (const auto& [series, measure, fit] : fits) {
    if (!fit->ok()) continue;
    table.rows.push_back({measure, series->label, summary.run->place(*series),
                          std::to_string(fit->points), std::to_string(fit->dropped),
                          factor_cell(*fit), exponent_cell(*fit), exponent_interval_cell(*fit),
                          r2_cell(*fit)});
  }
  table.headline = std::ranges::none_of(summary.costs, &PowerFit::ok, &Cost::fit);
  return table;
}

Table work_table(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  Table table{spec.file_name("work"), "The published trendlines beside those of time and work",
              fmt::format("Each measure is fitted as a x^b, where x is {}. Our times are in "
                          "nanoseconds. Published figures are fits of time: {}.",
                          lower_case(spec.x_label), spec.published.source)};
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

Table work_exponents_table(const Summary& summary, const ReportSpec& spec) {
  const std::vector<BesidePublished> fits = fits_beside_published(summary, spec);
  Table table{spec.file_name("work"), "The exponent b", "", {text_column("Of")}};
  table.headline = true;
  NameOrder places;
  NameOrder names;
  for (const BesidePublished& row : fits) {
    places.rank(summary.run->place(*row.series));
    names.rank("published time");
    names.rank(row.name());
  }
  for (const std::string& place : places.names()) table.columns.push_back({place});
  for (const std::string& name : names.names()) {
    table.rows.emplace_back(table.columns.size()).front() = name;
  }
  for (const BesidePublished& row : fits) {
    const std::size_t column = 1 + places.rank(summary.run->place(*row.series));
    table.rows.front()[column] = fixed(row.theirs->at("b"), 3);
    table.rows[names.rank(row.name())][column] = exponent_cell(*row.fit);
  }
  return table;
}

std::optional<Finding> judge_work(const Summary& summary, const ReportSpec& spec) {
  const Run& run = *summary.run;
  const Published& published = spec.published;
  const std::vector<BesidePublished> rows = fits_beside_published(summary, spec);
  std::vector<std::string> near;
  std::vector<std::string> far;
  std::vector<std::string> figures;
  std::size_t inside = 0;
  double widest = 0;
  for (const BesidePublished& row : rows) {
    if (row.measure != kOutputSize) continue;
    const double theirs = row.theirs->at("b");
    figures.push_back(fmt::format("{}: {:.3f} against {:.3f} ({:+.3f})", run.place(*row.series),
                                  row.fit->b, theirs, row.gap()));
    inside += Interval{row.fit->b_low, row.fit->b_high}.contains(theirs) ? 1 : 0;
    if (std::abs(row.gap()) <= published.exponent_tolerance) {
      near.push_back(run.place(*row.series));
      widest = std::max(widest, std::abs(row.gap()));
    } else {
      far.push_back(dimension_name(run, *row.series));
    }
  }
  if (figures.empty()) return std::nullopt;
  const std::string unexplained =
      far.empty()
          ? ""
          : fmt::format(" {} {} unexplained.", listed(far, ", "), far.size() == 1 ? "is" : "are");
  const std::string detail = fmt::format(
      "Its b against the published b of time is, for {}. Near means within {:g}. Our 95% interval "
      "holds the published b in {} of {}.{}{}",
      listed(figures), published.exponent_tolerance, inside, counted(figures.size(), "fit"),
      unexplained, others_in_words(run, rows, published));
  if (near.empty()) {
    return Finding{"Output size does not explain the published exponents.", detail,
                   fmt::format("No b is within {:g}.", published.exponent_tolerance)};
  }
  return Finding{
      fmt::format("Output size grows nearly as the published times do on {}.", listed(near, ", ")),
      detail + and_note(published.work_note),
      fmt::format("b differs by {:.3f} at most, which is no proof.{}", widest, unexplained)};
}

}  // namespace ndevm::analysis
