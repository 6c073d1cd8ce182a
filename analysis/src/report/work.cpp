#include "report/work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "ndevm/support/text.hpp"
#include "report/cells.hpp"

namespace ndevm::analysis {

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

}  // namespace ndevm::analysis
