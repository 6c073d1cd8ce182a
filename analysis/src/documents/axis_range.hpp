// Where an axis starts and ends.
#pragma once

#include "documents/figure.hpp"

namespace ndevm::analysis {

struct AxisRange {
  double low = 0;
  double high = 0;
  bool whole = false;  ///< Ticks belong at whole numbers only.

  bool holds(double value) const { return value >= low && value <= high; }
};

struct PanelRanges {
  AxisRange x;
  AxisRange y;
};

/// Whether the axis has a place for it. The bounds keep the arithmetic on a range finite.
bool is_drawable(double value, const Axis& axis);

/// The ends that the user chose. The others cover what lies within those, with a margin.
PanelRanges panel_ranges(const Panel& panel);

}  // namespace ndevm::analysis
