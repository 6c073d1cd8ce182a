#include "documents/axis_range.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ndevm::analysis {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

AxisRange chosen_ends(const Axis& axis) {
  const auto end = [&](const std::optional<double>& chosen, double otherwise) {
    return chosen && is_drawable(*chosen, axis) ? *chosen : otherwise;
  };
  const AxisRange ends{end(axis.low, -kEndless), end(axis.high, kEndless)};
  return ends.low < ends.high ? ends : AxisRange{-kEndless, kEndless};
}

AxisRange with_margin(const Axis& axis, double low, double high) {
  if (!axis.names.empty()) return {-0.5, static_cast<double>(axis.names.size()) - 0.5};
  if (axis.log) {
    const double margin = std::max(1.02, std::pow(high / low, 0.04));
    return {low / margin, high * margin};
  }
  if (low == 0 && high == 0) return {0, 1};
  const double margin = 0.03 * (std::max(high, 0.0) - std::min(low, 0.0));
  return {low < 0 ? low - margin : 0, high > 0 ? high + margin : 0};
}

AxisRange covering(const Axis& axis, std::vector<double> values) {
  const AxisRange ends = chosen_ends(axis);
  std::erase_if(values,
                [&](double value) { return !is_drawable(value, axis) || !ends.holds(value); });
  if (values.empty()) values.push_back(std::clamp(1.0, ends.low, ends.high));
  const auto [low, high] = std::ranges::minmax(values);
  AxisRange range = with_margin(axis, low, high);
  if (std::isfinite(ends.low)) range.low = ends.low;
  if (std::isfinite(ends.high)) range.high = ends.high;
  if (range.low < range.high) return range;
  return std::isfinite(ends.low) ? AxisRange{range.low, range.low + 1}
                                 : AxisRange{range.high - 1, range.high};
}

// A dimension or a number of threads: nothing lies between them, and 0 is no origin.
std::optional<AxisRange> few_whole_numbers(const Axis& axis, const std::vector<double>& values) {
  constexpr double most = 16;
  const auto is_small_whole = [](double value) {
    return value >= 0 && value <= most && std::floor(value) == value;
  };
  if (axis.log || !axis.names.empty() || axis.low || axis.high || values.empty() ||
      !std::ranges::all_of(values, is_small_whole)) {
    return std::nullopt;
  }
  const auto [low, high] = std::ranges::minmax(values);
  return AxisRange{.low = low - 0.25, .high = high + 0.25, .whole = true};
}

}  // namespace

bool is_drawable(double value, const Axis& axis) {
  return axis.log ? value > 1e-100 && value < 1e100
                  : value == 0 || (std::abs(value) > 1e-100 && std::abs(value) < 1e100);
}

PanelRanges panel_ranges(const Panel& panel) {
  const PanelRanges ends{chosen_ends(panel.x), chosen_ends(panel.y)};
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Trace& trace : panel.traces) {
    // A trendline may leave the panel, so that a poor fit does not press the dots flat.
    for (const Spot& spot : trace.dots.empty() ? trace.line : trace.dots) {
      if (!ends.x.holds(spot.x) || !ends.y.holds(spot.y)) continue;
      xs.push_back(spot.x);
      ys.push_back(spot.y);
    }
    for (const Spread& spread : trace.band) {
      if (ends.x.holds(spread.x)) ys.insert(ys.end(), {spread.low, spread.high});
    }
  }
  if (panel.level) ys.push_back(*panel.level);
  return {few_whole_numbers(panel.x, xs).value_or(covering(panel.x, xs)),
          covering(panel.y, std::move(ys))};
}

}  // namespace ndevm::analysis
