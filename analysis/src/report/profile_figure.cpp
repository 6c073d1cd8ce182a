// Performance profiles, as Dolan and Moré (2002) define them.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <tuple>

#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "report/custom_views.hpp"
#include "report/panels.hpp"
#include "report/selection.hpp"
#include "report/splits.hpp"

namespace ndevm::analysis {
namespace {

constexpr double kNeverSolved = std::numeric_limits<double>::infinity();

/// Algorithms that compute one result, and what each input cost them.
struct Race {
  std::map<std::size_t, const Series*> entrants;  ///< By the label's rank, as are the costs.
  /// By workload, machine and index.
  std::map<std::tuple<std::size_t, std::string, std::uint64_t>, std::map<std::size_t, double>>
      costs;
};

// Each entrant's cost over the best one's, on the inputs that all were given.
std::map<std::size_t, std::vector<double>> factors_over_best(const Race& race) {
  std::map<std::size_t, std::vector<double>> factors;
  for (const auto& [input, costs] : race.costs) {
    if (costs.size() < race.entrants.size()) continue;
    double best = kNeverSolved;
    for (const auto& [entrant, cost] : costs) best = std::min(best, cost);
    for (const auto& [entrant, cost] : costs)
      factors[entrant].push_back(std::isinf(cost) ? cost : cost == best ? 1 : cost / best);
  }
  return factors;
}

// The share of `factors` at or under each x from 1 to `end`. Steps too small to see are joined.
std::vector<Spot> staircase(std::vector<double> factors, double end) {
  constexpr double visible = 0.002;
  std::ranges::sort(factors);
  std::vector<Spot> line = {{1, 0}};
  for (std::size_t at = 0; at < factors.size() && std::isfinite(factors[at]); ++at) {
    const Spot step{factors[at], static_cast<double>(at + 1) / static_cast<double>(factors.size())};
    const double next = at + 1 < factors.size() ? factors[at + 1] : kNeverSolved;
    const bool can_wait = step.x > 1 && std::isfinite(next) && step.y - line.back().y < visible;
    if (next == step.x || can_wait) continue;
    if (step.x == 1) line.clear();
    if (step.x > 1) line.push_back({step.x, line.back().y});
    line.push_back(step);
  }
  line.push_back({end, line.back().y});
  return line;
}

}  // namespace

Figure CustomViews::profile(const FigureSpec& spec) {
  const Quantity y = placed_quantity(run, spec.y.value);
  if (y.kind != Quantity::Kind::measure) refuse_at(spec.y.value.place, "a profile needs a measure");
  const std::vector<const Series*> chosen = selected_series(run, spec.selection);
  const std::vector<std::size_t> passes = common_passes(run, chosen);
  const SampleFilter where(run, spec.selection.where);
  for (const PlacedName& name : spec.selection.named_series) {
    if (!contains(run.labels, name.text))
      refuse_at(name.place, unknown_name("algorithm", name.text, run.labels));
  }
  const Split panel_of = spec.panels ? split_by(run, placed_quantity(run, *spec.panels)) : Split{};
  NameOrder titles;
  std::map<std::size_t, Race> races;
  for (const Series* series : chosen) {
    if (!filter.keeps_workload(series->workload)) continue;
    for (std::size_t at = 0; at < series->points.size(); ++at) {
      const Point& point = series->points[at];
      if (!where.keeps(*series, at) || point.status == Status::skipped) continue;
      const auto cost = point.ok()
                            ? value_of(run, {series, at, passes[series->workload_rank]}, y, {})
                            : kNeverSolved;
      if (!cost || *cost < 0) continue;
      Race& race = races[titles.rank(series->group +
                                     (spec.panels ? ", " + panel_of.text(*series, at) : ""))];
      race.entrants[series->label_rank] = series;
      race.costs[{series->workload_rank, series->machine, point.index}][series->label_rank] = *cost;
    }
  }
  const std::string usual_caption = fmt::format(
      "A curve gives the share of {0} on which an algorithm is within a factor of the best one, so "
      "higher is better. A failure or a timeout is never within any factor. Only the {0} that "
      "every algorithm of a panel was run on are counted.",
      run.inputs.many);
  Panels panels({spec.name,
                 spec.caption.empty() ? usual_caption : spec.caption,
                 {},
                 spec.width_cm,
                 spec.font_size,
                 spec.title.empty() ? "Performance profile" : spec.title});
  for (auto& [rank, race] : races) {
    if (race.entrants.size() < 2) continue;
    const auto all = factors_over_best(race);
    double end = 2;
    for (const auto& [entrant, factors] : all) {
      for (const double factor : factors)
        end = std::isinf(factor) ? end : std::max(end, 1.1 * factor);
    }
    for (const auto& [entrant, factors] : all) {
      const std::string& label = race.entrants[entrant]->label;
      if (!ReportFilter{filter.variants}.keeps(*race.entrants[entrant])) continue;
      Trace trace{.name = label, .line = staircase(factors, end), .look = entrant};
      if (spec.selection.legend.contains(label)) trace.name = spec.selection.legend.at(label).text;
      if (spec.colours.contains(label)) trace.colour = spec.colours.at(label);
      Panel* panel = panels.room_for(
          fmt::format("{} ({})", titles.names()[rank], run.inputs.counted(factors.size())),
          trace.name, {.label = y.title + " over the best", .log = true, .low = 1, .high = end},
          {.label = "Share of " + run.inputs.many, .low = -0.02, .high = 1.02});
      if (panel != nullptr) panel->traces.push_back(std::move(trace));
    }
  }
  return std::move(panels).finish();
}

}  // namespace ndevm::analysis
