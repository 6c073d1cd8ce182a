#include "documents/figure.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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

std::size_t thin_panel(Panel& panel, std::size_t cells) {
  GridAxis x(panel.x);
  GridAxis y(panel.y);
  for (const Trace& trace : panel.traces) {
    for (const Spot& dot : trace.dots) {
      x.include(dot.x);
      y.include(dot.y);
    }
  }
  std::size_t kept = 0;
  for (Trace& trace : panel.traces) {
    std::vector<bool> taken(cells * cells);
    std::vector<Spot> dots;
    for (const Spot& dot : trace.dots) {
      const std::size_t cell = x.cell(dot.x, cells) * cells + y.cell(dot.y, cells);
      if (!taken[cell]) dots.push_back(dot);
      taken[cell] = true;
    }
    kept += dots.size();
    trace.dots = std::move(dots);
  }
  return kept;
}

void drop_undrawable(Panel& panel) {
  // The bounds keep the arithmetic on an axis's range finite.
  const auto drawable = [](double value, const Axis& axis) {
    return (value > 1e-100 && value < 1e100) || (value == 0 && !axis.log);
  };
  const auto undrawable = [&](const Spot& spot) {
    return !drawable(spot.x, panel.x) || !drawable(spot.y, panel.y);
  };
  for (Trace& trace : panel.traces) {
    std::erase_if(trace.dots, undrawable);
    std::erase_if(trace.line, undrawable);
  }
  std::erase_if(panel.traces, [](const Trace& trace) { return trace.dots.empty(); });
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
