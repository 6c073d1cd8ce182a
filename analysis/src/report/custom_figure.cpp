#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "documents/words.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "report/custom_views.hpp"
#include "report/panels.hpp"
#include "report/selection.hpp"
#include "runs/name_order.hpp"

namespace ndevm::analysis {
namespace {

// An x that is text, such as a workload's name, takes the positions 0, 1, 2, ...
bool is_named_axis(const Run& run, const Grouping& grouping, const Quantity& x) {
  return x.is_setting() && std::ranges::any_of(grouping.groups, [&](const Group& group) {
           return std::ranges::any_of(group.members, [&](const Member& member) {
             return !x.number(run, *member.series, member.at) &&
                    !x.text(run, *member.series, member.at).empty();
           });
         });
}

Axis custom_axis(const Run& run, const AxisSpec& spec, const Quantity& quantity) {
  return {.label = spec.title.value_or(quantity_title(run, quantity, spec.unit)),
          .log = spec.log,
          .low = spec.low,
          .high = spec.high};
}

std::optional<std::uint32_t> chosen_colour(const FigureSpec& spec, const Group& group) {
  if (const auto found = spec.colours.find(group.shown); found != spec.colours.end()) {
    return found->second;
  }
  for (const std::string& alias : group.aliases) {
    if (const auto found = spec.colours.find(alias); found != spec.colours.end()) {
      return found->second;
    }
  }
  return std::nullopt;
}

void check_series_names(const Run& run, const FigureSpec& spec, const Grouping& grouping) {
  NameOrder known;
  for (const Group& group : grouping.groups) {
    for (const std::string& alias : group.aliases) known.rank(alias);
    known.rank(group.shown);
  }
  for (const Workload& workload : run.workloads) known.rank(workload.name);
  for (const std::string& label : run.labels) known.rank(label);
  const auto check = [&](const std::string& name, std::string_view key) {
    // The name of a parameter's value is not known once `where` has left it out.
    if (known.contains(name) || name.find(" = ") != std::string::npos) return;
    throw InputError(fmt::format("{}.{}: {}", spec.selection.place, key,
                                 unknown_name("series", name, known.names())));
  };
  for (const auto& [name, text] : spec.selection.legend) check(name, "legend");
  for (const auto& [name, colour] : spec.colours) check(name, "colours");
}

std::string usual_caption(const FigureSpec& spec, const Axis& x, const Axis& y) {
  return fmt::format("{} against {}: {}{}.", y.label, x.label,
                     spec.medians ? "medians" : "a dot for each shape",
                     spec.fit ? ", and the fitted power law" : "");
}

std::size_t off_log_axes(const Panel& panel, const std::vector<Spot>& dots) {
  return std::ranges::count_if(dots, [&](const Spot& dot) {
    return (panel.x.log && dot.x <= 0) || (panel.y.log && dot.y <= 0);
  });
}

}  // namespace

Figure custom_figure(const Run& run, const FigureSpec& spec) {
  const Quantity x = placed_quantity(run, spec.x.value);
  const Quantity y = placed_quantity(run, spec.y.value);
  Grouped request{x, {x, y}};
  if (spec.panels) request.panels = placed_quantity(run, *spec.panels);
  const Grouping grouping = select_groups(run, spec.selection, request);
  if (!grouping.groups.empty()) check_series_names(run, spec, grouping);
  const bool named = is_named_axis(run, grouping, x);
  if (named && (spec.fit || spec.x.log)) {
    throw InputError(fmt::format("{}: \"{}\" is no number, so it takes no fit and no log scale",
                                 spec.x.value.place, spec.x.value.text));
  }
  const Axis x_axis = custom_axis(run, spec.x, x);
  const Axis y_axis = custom_axis(run, spec.y, y);
  Panels panels({spec.name,
                 spec.caption.empty() ? usual_caption(spec, x_axis, y_axis) : spec.caption,
                 {},
                 spec.width_cm,
                 spec.font_size});
  NameOrder positions;
  std::size_t hidden = 0;
  std::vector<std::string> unfitted;
  for (const Group& group : grouping.groups) {
    Trace trace{.name = group.shown, .look = group.look, .colour = chosen_colour(spec, group)};
    for (const Member& member : group.members) {
      const auto across =
          named ? static_cast<double>(positions.rank(x.text(run, *member.series, member.at)))
                : value_of(run, member, x, spec.x.unit);
      const auto up = value_of(run, member, y, spec.y.unit);
      if (across && up) trace.dots.push_back({*across, *up});
    }
    if (trace.dots.empty()) continue;
    const bool both = !spec.title.empty() && !group.panel.empty();
    Panel* panel =
        panels.room_for(spec.title + (both ? ": " : "") + group.panel, trace.name, x_axis, y_axis);
    if (panel == nullptr) continue;
    if (spec.fit) {
      const PowerFit fit = fit_dots(trace.dots);
      trace.line = trendline(fit, trace.dots, spec.x.log && spec.y.log);
      if (!fit.ok()) unfitted.push_back(fmt::format("{} ({})", group.shown, fit.reason));
      if (fit.ok() && spec.equations) trace.equation = {y.is_time() ? "t" : "y", fit.a, fit.b};
    }
    if (spec.medians) {
      trace.dots = median_dots(trace.dots, x.is_setting() || x.name == "sweep");
      if (!spec.fit && !named) trace.line = trace.dots;
    }
    hidden += off_log_axes(*panel, trace.dots);
    panel->traces.push_back(std::move(trace));
  }
  Figure figure = std::move(panels).finish();
  for (Panel& panel : figure.panels) panel.x.names = positions.names();
  if (!grouping.note.empty()) figure.caption += " " + grouping.note;
  if (!unfitted.empty()) figure.caption += fmt::format(" No fit: {}.", listed(unfitted, ", "));
  if (hidden > 0) {
    figure.caption +=
        fmt::format(" A log axis cannot show {} at or below 0.", counted(hidden, "value"));
  }
  return figure;
}

}  // namespace ndevm::analysis
