#include "report/panels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {

Panel* Panels::room_for(const std::string& title, const std::string& trace, const Axis& x,
                        const Axis& y) {
  const auto found = std::ranges::find(figure_.panels, title, &Panel::title);
  const bool is_new = found == figure_.panels.end();
  if ((is_new && figure_.panels.size() == kMostPanels) ||
      (trace_names_.size() == kMostTraces && !trace_names_.contains(trace))) {
    ++left_out_;
    return nullptr;
  }
  trace_names_.insert(trace);
  ++shown_;
  return is_new ? &figure_.panels.emplace_back(Panel{title, x, y}) : &*found;
}

Figure Panels::finish() && {
  if (left_out_ > 0) {
    figure_.caption += fmt::format(
        " This shows the first {} of {} series; choose others with --workload and --variant.",
        shown_, shown_ + left_out_);
  }
  return std::move(figure_);
}

PowerFit fit_dots(const std::vector<Spot>& dots) {
  std::vector<double> x;
  std::vector<double> y;
  for (const Spot& dot : dots) {
    x.push_back(dot.x);
    y.push_back(dot.y);
  }
  return fit_power_law(x, y);
}

std::vector<Spot> trendline(const PowerFit& fit, const std::vector<Spot>& dots, bool straight) {
  if (!fit.ok()) return {};
  double low = std::numeric_limits<double>::max();
  double high = 0;
  for (const Spot& dot : dots) {
    if (dot.x <= 0 || dot.y <= 0) continue;
    low = std::min(low, dot.x);
    high = std::max(high, dot.x);
  }
  // Even steps look smooth on a linear x, and equal ratios on a logarithmic one.
  const int steps = straight ? 1 : 24;
  std::set<double> places;
  for (int step = 0; step <= steps; ++step) {
    const double share = static_cast<double>(step) / steps;
    places.insert(std::lerp(low, high, share));
    if (step > 0 && step < steps) places.insert(low * std::pow(high / low, share));
  }
  std::vector<Spot> line;
  line.reserve(places.size());
  for (const double x : places) line.push_back({x, fit.a * std::pow(x, fit.b)});
  return line;
}

std::vector<Spot> quantile_dots(const std::vector<Spot>& dots, bool few_values, double share) {
  std::map<std::pair<bool, double>, std::pair<std::vector<double>, std::vector<double>>> bins;
  for (const Spot& dot : dots) {
    const bool binned = !few_values && dot.x > 0;
    auto& [across, up] = bins[{binned, binned ? std::floor(6 * std::log10(dot.x)) : dot.x}];
    across.push_back(dot.x);
    up.push_back(dot.y);
  }
  std::vector<Spot> quantiles;
  quantiles.reserve(bins.size());
  for (auto& [key, bin] : bins) {
    std::ranges::sort(bin.second);
    quantiles.push_back({median(bin.first), quantile(bin.second, share)});
  }
  return quantiles;
}

std::vector<Spread> band_of(const std::vector<Spot>& dots, bool few_values, double tail) {
  const std::vector<Spot> highs = quantile_dots(dots, few_values, 1 - tail);
  std::vector<Spread> band;
  band.reserve(highs.size());
  for (const Spot& low : quantile_dots(dots, few_values, tail))
    band.push_back({low.x, low.y, highs[band.size()].y});
  return band;
}

}  // namespace ndevm::analysis
