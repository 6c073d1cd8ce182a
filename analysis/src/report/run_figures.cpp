#include "report/run_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace ndevm::analysis {
namespace {

constexpr double kNsPerMs = 1e6;

Panel& panel_titled(Figure& figure, const std::string& title, const Axis& x, const Axis& y) {
  const auto found = std::ranges::find(figure.panels, title, &Panel::title);
  return found != figure.panels.end() ? *found : figure.panels.emplace_back(Panel{title, x, y});
}

// Drawn over the sizes that were fitted, and no further.
std::vector<Spot> trendline(const PowerFit& fit, const std::vector<Spot>& dots, int steps) {
  if (!fit.ok()) return {};
  double high = 0;
  for (const Spot& dot : dots) high = std::max(high, dot.x);
  double low = high;
  for (const Spot& dot : dots) low = dot.x > 0 ? std::min(low, dot.x) : low;
  std::vector<Spot> line;
  for (int step = 0; step <= steps; ++step) {
    const double x = std::lerp(low, high, static_cast<double>(step) / steps);
    line.push_back({x, fit.a * std::pow(x, fit.b) / kNsPerMs});
  }
  return line;
}

// A few interrupted timings would press all the others flat against a linear axis.
void leave_out_spikes(Figure& figure) {
  std::size_t total = 0;
  for (Panel& panel : figure.panels) {
    std::vector<double> times;
    for (const Trace& trace : panel.traces) {
      for (const Spot& dot : trace.dots) times.push_back(dot.y);
    }
    if (times.size() < 200) continue;
    std::ranges::sort(times);
    const double ceiling = 1.5 * quantile(times, 0.99);
    std::size_t spikes = 0;
    for (Trace& trace : panel.traces) {
      spikes += std::erase_if(trace.dots, [&](const Spot& dot) { return dot.y > ceiling; });
    }
    if (spikes > 0) panel.title += fmt::format(" ({} above)", spikes);
    total += spikes;
  }
  if (total > 0) {
    figure.caption +=
        " A title counts the dots above its panel; the fits and the log-log figure include them.";
  }
}

void add_time_figures(const Summary& summary, const std::string& operation,
                      std::vector<Figure>& figures) {
  const ReportSpec& spec = summary.run->report;
  const std::string name = spec.file_name("time-" + operation);
  Figure linear{name, fmt::format("Time of {} against size: a dot for each shape, and the fitted "
                                  "t = a x^b. Each panel has its own scale.",
                                  operation)};
  Figure loglog{name + "-loglog", fmt::format("Time of {} on log-log axes, where a power law is a "
                                              "straight line.",
                                              operation)};
  Figure residuals{name + "-residuals",
                   fmt::format("Residuals for {}: measured over fitted time. A curve away from 1 "
                               "shows where one power law fails.",
                               operation)};
  bool any_set = false;
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    if (series.operation != operation) continue;
    any_set = any_set || series.points.size() > 1;
    const std::string place = summary.run->place(series);
    std::vector<Spot> times;
    std::vector<Spot> ratios;
    for (const Point& point : series.points) {
      if (!point.timed()) continue;
      const double x = point.size(spec.x);
      times.push_back({x, point.time / kNsPerMs});
      if (cost.fit.ok()) ratios.push_back({x, point.time / (cost.fit.a * std::pow(x, cost.fit.b))});
    }
    panel_titled(linear, series.label, {spec.x_label}, {"Time (ms)"})
        .traces.push_back({place, times, trendline(cost.fit, times, 40)});
    panel_titled(loglog, series.label, {spec.x_label, true}, {"Time (ms)", true})
        .traces.push_back({place, times, trendline(cost.fit, times, 1)});
    Panel& panel =
        panel_titled(residuals, series.label, {spec.x_label, true}, {"Measured / fitted", true});
    panel.traces.push_back({place, std::move(ratios)});
    panel.level = 1;
  }
  leave_out_spikes(linear);
  // Single shapes of very different sizes crowd into a corner of linear axes.
  if (any_set || spec.names.contains("time-" + operation)) figures.push_back(std::move(linear));
  figures.push_back(std::move(loglog));
  figures.push_back(std::move(residuals));
}

// A dot for each value of a sweep, or for each of six bins in a decade of size.
std::vector<Spot> median_times(const Series& series, bool swept, SizeKind size) {
  std::map<double, std::pair<std::vector<double>, std::vector<double>>> bins;
  for (const Point& point : series.points) {
    const double x = swept ? point.sweep : point.size(size);
    if (!point.timed() || x <= 0) continue;
    auto& [sizes, times] = bins[swept ? x : std::floor(6 * std::log10(x))];
    sizes.push_back(x);
    times.push_back(point.time / kNsPerMs);
  }
  std::vector<Spot> medians;
  medians.reserve(bins.size());
  for (const auto& [key, bin] : bins) medians.push_back({median(bin.first), median(bin.second)});
  return medians;
}

Figure variants_figure(const Summary& summary, const std::string& operation) {
  const Run& run = *summary.run;
  Figure figure{run.report.file_name("variants-" + operation),
                fmt::format("Median time of {} on each workload, against its swept parameter where "
                            "it has one, else against size.",
                            operation)};
  bool any_swept = false;
  for (const Cost& cost : summary.costs) {
    const Series& series = *cost.series;
    if (series.operation != operation) continue;
    const std::vector<std::string>& all = run.workloads[series.workload_rank].swept;
    const std::string swept = all.empty() ? "" : all.front();
    const std::vector<Spot> medians = median_times(series, !swept.empty(), run.report.x);
    if (medians.size() < 2) continue;
    any_swept = any_swept || !swept.empty();
    const Axis x = {swept.empty() ? run.report.x_label : swept,
                    medians.back().x > 30 * medians.front().x};
    panel_titled(figure, run.place(series), x, {"Time (ms)", true})
        .traces.push_back({series.label, medians, medians});
  }
  const auto alone = [](const Panel& panel) { return panel.traces.size() < 2; };
  if (!any_swept && std::ranges::all_of(figure.panels, alone)) figure.panels.clear();
  return figure;
}

Figure speedup_figure(const Summary& summary, const std::string& operation) {
  const Run& run = *summary.run;
  Figure figure{run.report.file_name("speedup-" + operation),
                fmt::format("Speed-up of {} against size, a dot for each shape. Above 1, the "
                            "algorithm named first is faster.",
                            operation)};
  for (const Contest& contest : summary.contests) {
    for (const Speedup& row : contest.rows) {
      if (!contest.name.empty() || row.subject->operation != operation) continue;
      Panel& panel = panel_titled(figure, row.subject->label + " over " + row.baseline->label,
                                  {run.report.x_label, true}, {"Speed-up", true});
      panel.level = 1;
      Trace& trace = panel.traces.emplace_back(Trace{run.place(*row.subject)});
      for (std::size_t at = 0; at < row.sizes.size(); ++at) {
        trace.dots.push_back({row.sizes[at], row.ratios[at]});
      }
    }
  }
  return figure;
}

}  // namespace

std::vector<Figure> run_figures(const Summary& summary) {
  std::vector<Figure> figures;
  for (const std::string& operation : summary.operations) {
    add_time_figures(summary, operation, figures);
    figures.push_back(variants_figure(summary, operation));
    figures.push_back(speedup_figure(summary, operation));
  }
  return figures;
}

}  // namespace ndevm::analysis
