// The lasting changes in one series of values, as pure functions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "history/noisy_series.hpp"
#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

enum class ChangeKind : std::uint8_t {
  step,              ///< Between two neighbours.
  unconfirmed_step,  ///< In a noisy series, with only one value on one side of it.
  creep              ///< In smaller moves, between two steps.
};

struct SeriesChange {
  ChangeKind kind = ChangeKind::step;
  std::size_t from = 0;  ///< The last position before a step, or where creep starts.
  std::size_t to = 0;
  double ratio = 1;
  Interval interval{1, 1};  ///< Of the ratio, at 95%.
  /// In noise, the first run of the new level may be another than `to`. It is among these, at 95%.
  std::size_t earliest = to;
  std::size_t latest = to;
};

// In both, `values` are positive, a change by less than the share `threshold` is left out, and the
// oldest change comes first.

/// For counts that repeat exactly. An interval is the ratio itself.
std::vector<SeriesChange> exact_changes(std::span<const double> values, double threshold);

/// For times. A change must stand out from the series' own noise: see noisy_series.hpp.
std::vector<SeriesChange> noisy_changes(std::span<const double> values, double threshold,
                                        const NoiseShares& expected = usual_noise());

/// The kinds of noise that are common among these series of times, from one machine. One series
/// can hardly tell a small step from a drift, but many show whether their machine drifts.
NoiseShares noise_among(const std::vector<std::span<const double>>& all);

}  // namespace ndevm::analysis
