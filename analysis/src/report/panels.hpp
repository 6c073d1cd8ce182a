// What the report's figures share: a bound on what one holds, trendlines and medians.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "documents/figure.hpp"
#include "ndevm/analysis/fit.hpp"

namespace ndevm::analysis {

/// Fills a figure up to what can still be read, and says in the caption what did not fit.
class Panels {
 public:
  static constexpr std::size_t kMostPanels = 12;
  static constexpr std::size_t kMostTraces = 11;

  explicit Panels(Figure figure) : figure_(std::move(figure)) {}

  /// The panel with this title, if the figure has room for it and for one more trace of this name.
  Panel* room_for(const std::string& title, const std::string& trace, const Axis& x, const Axis& y);

  Figure finish() &&;

 private:
  Figure figure_;
  std::set<std::string> trace_names_;
  std::size_t shown_ = 0;
  std::size_t left_out_ = 0;
};

PowerFit fit_dots(const std::vector<Spot>& dots);

/// Over the x that were fitted, and no further. Empty if there is no fit.
std::vector<Spot> trendline(const PowerFit& fit, const std::vector<Spot>& dots, bool straight);

/// A dot for each x if it takes `few_values`, else for each of six bins in a decade.
std::vector<Spot> quantile_dots(const std::vector<Spot>& dots, bool few_values, double share);

/// In the same bins, what is left when this share of the dots is taken off each end.
std::vector<Spread> band_of(const std::vector<Spot>& dots, bool few_values, double tail);

}  // namespace ndevm::analysis
