#include "documents/figure.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "documents/axis_range.hpp"

namespace ndevm::analysis {
namespace {

// Cells across a panel. At the finest, a cell is smaller than a printed dot.
constexpr std::size_t kFinestGrid = 400;
constexpr std::size_t kCoarsestGrid = 8;

class GridAxis {
 public:
  explicit GridAxis(const Axis& axis) : log_(axis.log) {}

  void include(double value) {
    low_ = std::min(low_, position(value));
    high_ = std::max(high_, position(value));
  }
  std::size_t cell(double value, std::size_t cells) const {
    if (high_ <= low_) return 0;
    const double share = (position(value) - low_) / (high_ - low_);
    return std::min(cells - 1, static_cast<std::size_t>(share * static_cast<double>(cells)));
  }

 private:
  double position(double value) const { return log_ ? std::log(value) : value; }

  bool log_;
  double low_ = std::numeric_limits<double>::max();
  double high_ = std::numeric_limits<double>::lowest();
};

class DotGrid {
 public:
  explicit DotGrid(const Panel& panel) : x_(panel.x), y_(panel.y) {}

  void include(const Spot& dot) {
    x_.include(dot.x);
    y_.include(dot.y);
  }
  std::size_t cell(const Spot& dot, std::size_t cells) const {
    return x_.cell(dot.x, cells) * cells + y_.cell(dot.y, cells);
  }

 private:
  GridAxis x_;
  GridAxis y_;
};

// Dots beyond the ends have a grid of their own. They take no detail from those that are shown, and
// are there when the user widens a range in the script.
std::size_t thin_panel(Panel& panel, std::size_t cells) {
  const PanelRanges ranges = panel_ranges(panel);
  const auto grid_of = [&](const Spot& dot) -> std::size_t {
    return ranges.x.holds(dot.x) && ranges.y.holds(dot.y) ? 0 : 1;
  };
  std::array<DotGrid, 2> grids = {DotGrid(panel), DotGrid(panel)};
  for (const Trace& trace : panel.traces) {
    for (const Spot& dot : trace.dots) grids[grid_of(dot)].include(dot);
  }
  std::size_t kept = 0;
  for (Trace& trace : panel.traces) {
    std::vector<bool> taken(grids.size() * cells * cells);
    std::vector<Spot> dots;
    for (const Spot& dot : trace.dots) {
      const std::size_t grid = grid_of(dot);
      const std::size_t cell = grid * cells * cells + grids[grid].cell(dot, cells);
      if (!taken[cell]) dots.push_back(dot);
      taken[cell] = true;
    }
    kept += dots.size();
    trace.dots = std::move(dots);
  }
  return kept;
}

void drop_undrawable(Panel& panel) {
  const auto undrawable = [&](const Spot& spot) {
    return !is_drawable(spot.x, panel.x) || !is_drawable(spot.y, panel.y);
  };
  for (Trace& trace : panel.traces) {
    std::erase_if(trace.dots, undrawable);
    std::erase_if(trace.line, undrawable);
    std::erase_if(trace.band, [&](const Spread& spread) {
      return undrawable({spread.x, spread.low}) || undrawable({spread.x, spread.high});
    });
  }
  std::erase_if(panel.traces,
                [](const Trace& trace) { return trace.dots.empty() && trace.line.empty(); });
}

std::size_t thin_all(std::vector<Figure>& figures, std::size_t cells) {
  std::size_t kept = 0;
  for (Figure& figure : figures) {
    for (Panel& panel : figure.panels) kept += thin_panel(panel, cells);
  }
  return kept;
}

}  // namespace

void thin_figures(std::vector<Figure>& figures, std::size_t budget) {
  for (Figure& figure : figures) {
    std::ranges::for_each(figure.panels, drop_undrawable);
    std::erase_if(figure.panels, [](const Panel& panel) { return panel.traces.empty(); });
  }
  std::erase_if(figures, [](const Figure& figure) { return figure.panels.empty(); });
  thin_all(figures, kFinestGrid);
  for (std::size_t cells = kFinestGrid;; cells = cells * 9 / 10) {
    // Always from the finest grid's dots: thinning again and again would leave holes.
    std::vector<Figure> thinned = figures;
    if (thin_all(thinned, cells) <= budget || cells <= kCoarsestGrid) {
      figures = std::move(thinned);
      return;
    }
  }
}

}  // namespace ndevm::analysis
