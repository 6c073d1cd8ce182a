#include <fmt/format.h>

#include <algorithm>

#include "documents/words.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "report/custom_views.hpp"
#include "report/panels.hpp"
#include "report/selection.hpp"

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

Axis custom_axis(const AxisSpec& spec, const Quantity& quantity) {
  if (spec.has_unit && !quantity.uses_time()) refuse_at(spec.value.place, "only a time has a unit");
  return {.label = spec.title.value_or(quantity_title(quantity, spec.unit)),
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

std::string usual_caption(const Run& run, const FigureSpec& spec) {
  return fmt::format("{}{}.",
                     spec.medians
                         ? "Medians"
                         : fmt::format("A dot for each {} that no other covers", run.inputs.one),
                     spec.fit ? ", and the fitted power law" : "");
}

bool is_in_range(const Axis& axis, double value) {
  return value >= axis.low.value_or(value) && value <= axis.high.value_or(value);
}

std::size_t off_log_axes(const Panel& panel, const std::vector<Spot>& dots) {
  return std::ranges::count_if(dots, [&](const Spot& dot) {
    return (panel.x.log && dot.x <= 0) || (panel.y.log && dot.y <= 0);
  });
}

}  // namespace

Figure CustomViews::figure(const FigureSpec& spec) {
  if (spec.profile) return profile(spec);
  const Quantity x = placed_quantity(run, spec.x.value);
  const Quantity y = placed_quantity(run, spec.y.value);
  Grouped request{x, {x, y}};
  if (spec.panels) request.panels = placed_quantity(run, *spec.panels);
  const Grouping grouping = select_groups(run, spec.selection, request, filter);
  const bool named = is_named_axis(run, grouping, x);
  if (named && (spec.fit || spec.x.log)) {
    throw InputError(fmt::format("{}: \"{}\" is no number, so it takes no fit and no log scale",
                                 spec.x.value.place, spec.x.value.text));
  }
  const Axis x_axis = custom_axis(spec.x, x);
  const Axis y_axis = custom_axis(spec.y, y);
  Panels panels(
      {spec.name,
       spec.caption.empty() ? usual_caption(run, spec) : spec.caption,
       {},
       spec.width_cm,
       spec.font_size,
       spec.title.empty() ? y_axis.label + " against " + lower_case(x_axis.label) : spec.title});
  const bool few_values = x.is_setting() || x.name == "sweep";
  std::size_t undefined = 0;
  NameOrder positions;
  std::size_t hidden = 0;
  std::size_t beyond = 0;
  std::size_t within = 0;
  std::size_t no_room = 0;
  std::vector<std::string> unfitted;
  for (const Group& group : grouping.groups) {
    Trace trace{.name = group.shown, .look = group.look, .colour = chosen_colour(spec, group)};
    std::vector<Spot> repetitions;
    for (const Member& member : group.members) {
      // Along an axis of workloads or algorithms, a filter chooses dots, unless a fit rests on
      // them.
      if (x.kind >= Quantity::Kind::option && !spec.fit && !filter.keeps(*member.series)) continue;
      const auto across =
          named ? static_cast<double>(positions.rank(x.text(run, *member.series, member.at)))
                : value_of(run, member, x, spec.x.unit);
      const auto up = value_of(run, member, y, spec.y.unit);
      if ((!across && !x.factors.empty()) || (!up && !y.factors.empty())) ++undefined;
      if (!across || !up) continue;
      trace.dots.push_back({*across, *up});
      if (spec.band_tail) add_repetitions(run, member, *across, y, spec.y.unit, repetitions);
    }
    if (spec.band_tail) trace.band = band_of(repetitions, few_values, *spec.band_tail);
    if (trace.dots.empty()) continue;
    const bool both = !spec.title.empty() && !group.panel.empty();
    Panel* panel =
        panels.room_for(spec.title + (both ? ": " : "") + group.panel, trace.name, x_axis, y_axis);
    if (panel == nullptr) {
      ++no_room;
      continue;
    }
    if (spec.fit) {
      const PowerFit fit = fit_dots(trace.dots);
      trace.line = trendline(fit, trace.dots, spec.x.log && spec.y.log);
      if (!fit.ok()) unfitted.push_back(fmt::format("{} ({})", group.shown, fit.reason));
      if (fit.ok() && spec.equations) trace.equation = {y.is_time() ? "t" : "y", fit.a, fit.b};
    }
    if (spec.medians) {
      trace.dots = quantile_dots(trace.dots, few_values, 0.5);
      if (!spec.fit && !named) trace.line = trace.dots;
    }
    hidden += off_log_axes(*panel, trace.dots);
    for (const Spot& dot : trace.dots) {
      ++(is_in_range(x_axis, dot.x) && is_in_range(y_axis, dot.y) ? within : beyond);
    }
    panel->traces.push_back(std::move(trace));
  }
  Figure figure = std::move(panels).finish();
  for (Panel& panel : figure.panels) panel.x.names = positions.names();
  if (spec.band_tail) {
    figure.caption += fmt::format(" A band holds {} of the measurements.",
                                  spec.band_tail == 0 ? "all" : "the middle half");
  }
  if (undefined > 0)
    figure.caption +=
        fmt::format(" The formula has no value for {}.", counted(undefined, "sample"));
  if (!grouping.note.empty()) figure.caption += " " + grouping.note;
  if (!unfitted.empty()) figure.caption += fmt::format(" No fit: {}.", listed(unfitted, ", "));
  if (hidden > 0) {
    figure.caption +=
        fmt::format(" A log axis cannot show {} at or below 0.", counted(hidden, "value"));
  }
  if (beyond > 0)
    figure.caption += fmt::format(" The ranges leave out {}.", counted(beyond, "dot"));
  if (beyond > 0 && within == 0) warnings.push_back(spec.name + ": no dot lies within its ranges");
  if (no_room > 0) {
    warnings.push_back(fmt::format(
        R"({}: no room for {} series; divide them with "panels", or choose with "where")",
        spec.name, no_room));
  }
  return figure;
}

}  // namespace ndevm::analysis
