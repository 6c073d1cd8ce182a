#include "report/run_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "report/cells.hpp"
#include "report/custom_views.hpp"
#include "report/panels.hpp"
#include "report/selection.hpp"
#include "report/work.hpp"

namespace ndevm::analysis {
namespace {

constexpr double kNsPerMs = 1e6;

// Each takes gnuplot a moment, and a run may have any number of operations and counters.
constexpr std::size_t kMostFigures = 60;

Panels titled(std::string name, std::string title, std::string caption) {
  return Panels(
      {.name = std::move(name), .caption = std::move(caption), .title = std::move(title)});
}

std::vector<Spot> dots_of(const Run& run, const Series& series, SizeKind x, const Quantity& y,
                          std::size_t passes = SIZE_MAX, std::vector<Spot>* repetitions = nullptr) {
  std::vector<Spot> dots;
  for (std::size_t at = 0; at < series.points.size(); ++at) {
    const Point& point = series.points[at];
    if (!point.ok() || point.size(x) < 0) continue;
    if (const auto value = value_of(run, {&series, at, passes}, y, {})) {
      dots.push_back({point.size(x), *value});
      if (repetitions)
        add_repetitions(run, {&series, at, passes}, point.size(x), y, {}, *repetitions);
    }
  }
  return dots;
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

class OperationFigures {
 public:
  OperationFigures(const Summary& summary, const ReportSpec& spec, std::string operation)
      : summary_(summary), run_(*summary.run), spec_(spec), operation_(std::move(operation)) {}

  void add_times(std::vector<Figure>& figures) const {
    const std::string name = spec_.file_name("time-" + operation_);
    const std::string title = "Time of " + operation_;
    Panels linear = titled(
        name, title + " against size",
        fmt::format("A dot for each {}, and the fitted t = a x^b. Each panel has its own scale.",
                    run_.inputs.one));
    Panels loglog = titled(name + "-loglog", title + " on log-log axes",
                           "A power law is a straight line here.");
    Panels residuals =
        titled(name + "-residuals", title + " over its trendline",
               "These are the residuals. A curve away from 1 shows where one power law fails.");
    const Axis log_x{spec_.x_label, true};
    bool any_set = false;
    for (const Cost& cost : summary_.costs) {
      const Series& series = *cost.series;
      if (series.operation != operation_ || cost.time.count == 0 || !has_sizes(series)) continue;
      any_set = any_set || series.points.size() > 1;
      const std::string place = run_.place(series);
      Panel* plain = linear.room_for(series.label, place, {spec_.x_label}, {"Time (ms)"});
      Panel* logs = loglog.room_for(series.label, place, log_x, {"Time (ms)", true});
      Panel* ratios = residuals.room_for(series.label, place, log_x, {"Measured / fitted", true});
      if (plain == nullptr) continue;
      PowerFit fit = cost.fit;
      fit.a /= kNsPerMs;
      const std::vector<Spot> times = dots_of(run_, series, spec_.x, measure_quantity("time"));
      const std::size_t look = workload_look(series);
      plain->traces.push_back({place, times, trendline(fit, times, false), look});
      logs->traces.push_back({place, times, trendline(fit, times, true), look});
      ratios->level = 1;
      if (!fit.ok()) continue;
      Trace& trace = ratios->traces.emplace_back(Trace{place, times, {}, look});
      std::erase_if(trace.dots, [](const Spot& dot) { return dot.x <= 0; });
      for (Spot& dot : trace.dots) dot.y /= fit.a * std::pow(dot.x, fit.b);
    }
    // Single inputs of very different sizes crowd into a corner of linear axes.
    if (any_set || spec_.names.contains("time-" + operation_)) {
      leave_out_spikes(figures.emplace_back(std::move(linear).finish()));
    }
    figures.push_back(std::move(loglog).finish());
    figures.push_back(std::move(residuals).finish());
  }

  [[nodiscard]] Figure variants() const {
    Panels panels =
        titled(spec_.file_name("variants-" + operation_), "Median time of " + operation_,
               "Against a workload's swept parameter where it has one, else against size. A band "
               "holds the middle half of the times.");
    std::vector<const Series*> all;
    for (const Cost& cost : summary_.costs) {
      if (cost.series->operation == operation_ && has_sizes(*cost.series)) {
        all.push_back(cost.series);
      }
    }
    const std::vector<std::size_t> passes = common_passes(run_, all);
    bool any_swept = false;
    for (const Series* series : all) {
      // With several swept parameters, one value of any of them still holds very different inputs.
      const std::vector<std::string>& swept = run_.workloads[series->workload_rank].swept;
      const bool by_sweep = swept.size() == 1;
      const SizeKind size = spec_.x == SizeKind::sweep ? SizeKind::extreme_vertices : spec_.x;
      std::vector<Spot> repetitions;
      const std::vector<Spot> medians = quantile_dots(
          dots_of(run_, *series, by_sweep ? SizeKind::sweep : size, measure_quantity("time"),
                  passes[series->workload_rank], &repetitions),
          by_sweep, 0.5);
      if (medians.size() < 2) continue;
      any_swept = any_swept || by_sweep;
      const std::string size_title = size == spec_.x ? spec_.x_label : run_.inputs.size;
      const bool sweeps_size =
          !has_shapes(*series) && std::ranges::all_of(series->points, [](const Point& point) {
            return point.input == point.sweep;
          });
      const Axis x = {
          by_sweep && !sweeps_size ? swept.front() : size_title,
          (medians.front().x > 0 || !by_sweep) && medians.back().x > 30 * medians.front().x};
      if (Panel* panel =
              panels.room_for(run_.place(*series), series->label, x, {"Time (ms)", true})) {
        panel->traces.push_back({series->label, medians, medians, series->label_rank});
        panel->traces.back().band = band_of(repetitions, by_sweep, 0.25);
      }
    }
    Figure figure = std::move(panels).finish();
    const auto alone = [](const Panel& panel) { return panel.traces.size() < 2; };
    if (!any_swept && std::ranges::all_of(figure.panels, alone)) figure.panels.clear();
    return figure;
  }

  [[nodiscard]] Figure profile() const {
    // Another tool's labels are clocks, which do not race one another.
    if (run_.imported()) return {};
    FigureSpec figure{.name = spec_.file_name("profile-" + operation_),
                      .title = "Performance profile of " + operation_,
                      .y = {{"time"}}};
    for (const Series& series : run_.series) {
      if (series.operation == operation_) figure.selection.algorithms.push_back({series.label});
    }
    return CustomViews{run_}.profile(figure);
  }

  [[nodiscard]] Figure speedups() const {
    Panels panels =
        titled(spec_.file_name("speedup-" + operation_), "Speed-up of " + operation_,
               fmt::format("A dot for each {}. Above 1, the algorithm named first is faster.",
                           run_.inputs.one));
    for (const Contest& contest : summary_.contests) {
      for (const Speedup& row : contest.rows) {
        if (!contest.name.empty() || row.subject->operation != operation_ ||
            !has_sizes(*row.subject))
          continue;
        const std::string place = run_.place(*row.subject);
        Panel* panel = panels.room_for(row.subject->label + " over " + row.baseline->label, place,
                                       {spec_.x_label, true}, {"Speed-up", true});
        if (panel == nullptr) continue;
        panel->level = 1;
        Trace& trace =
            panel->traces.emplace_back(Trace{place, {}, {}, workload_look(*row.subject)});
        for (std::size_t at = 0; at < row.sizes.size(); ++at) {
          trace.dots.push_back({row.sizes[at], row.ratios[at]});
        }
      }
    }
    return std::move(panels).finish();
  }

  void add_measures(const std::vector<WorkFit>& fits, std::vector<Figure>& figures) const {
    std::map<std::string, Panels> by_measure;
    for (const auto& [series, measure, fit] : fits) {
      // A single input's output size is a fact for a table, and no cost.
      if (series->operation != operation_ || !has_sizes(*series) ||
          (measure == "output_size" && !fit->ok()))
        continue;
      const Quantity y = measure_quantity(measure);
      const Panels empty = titled(
          spec_.file_name(fmt::format("{}-{}", measure, operation_)), y.title + " of " + operation_,
          fmt::format("A dot for each {}, and the fitted y = a x^b, on log-log axes.",
                      run_.inputs.one));
      const std::string place = run_.place(*series);
      Panel* panel =
          by_measure.try_emplace(measure, empty)
              .first->second.room_for(series->label, place, {spec_.x_label, true}, {y.title, true});
      if (panel == nullptr) continue;
      const std::vector<Spot> dots = dots_of(run_, *series, spec_.x, y);
      panel->traces.push_back({place, dots, trendline(*fit, dots, true), workload_look(*series)});
    }
    for (auto& [measure, panels] : by_measure) figures.push_back(std::move(panels).finish());
  }

 private:
  [[nodiscard]] std::size_t workload_look(const Series& series) const {
    const auto machine = std::ranges::find(run_.machines, series.machine) - run_.machines.begin();
    return series.workload_rank + (run_.machines.size() > 1
                                       ? static_cast<std::size_t>(machine) * run_.workloads.size()
                                       : 0);
  }

  const Summary& summary_;
  const Run& run_;
  const ReportSpec& spec_;
  std::string operation_;
};

}  // namespace

std::vector<Figure> run_figures(const Summary& summary, const ReportSpec& spec) {
  const std::vector<WorkFit> fits = work_fits(summary);
  std::vector<Figure> figures;
  for (const std::string& operation : summary.operations) {
    if (figures.size() > kMostFigures) break;
    const OperationFigures of(summary, spec, operation);
    figures.push_back(of.variants());
    of.add_times(figures);
    figures.push_back(of.speedups());
    figures.push_back(of.profile());
    of.add_measures(fits, figures);
    std::erase_if(figures, [](const Figure& figure) { return figure.panels.empty(); });
  }
  if (figures.size() > kMostFigures) {
    figures.resize(kMostFigures);
    figures.back().caption += " Further figures are left out; choose others with --variant.";
  }
  return figures;
}

}  // namespace ndevm::analysis
