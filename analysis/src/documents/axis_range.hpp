// Where an axis starts and ends, and which values it labels.
#pragma once

#include <string>
#include <vector>

#include "documents/figure.hpp"

namespace ndevm::analysis {

struct AxisRange {
  double low = 0;
  double high = 0;
  std::vector<double> tics;
};

/// Covers the values from `low` to `high` with about `most_tics` labels.
AxisRange axis_range(const Axis& axis, double low, double high, int most_tics);

/// As in "0.5", "20" and "3k".
std::string tic_text(double value);

}  // namespace ndevm::analysis
