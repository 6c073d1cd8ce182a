// The sizes at which one algorithm overtakes another.
#pragma once

#include <span>
#include <vector>

#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

struct Crossover {
  double size = 0;
  Interval interval;  ///< At 95%.
  /// The speed-ups farthest from 1 in the lead that ends here, and in the one that begins.
  double speedup_below = 1;
  double speedup_above = 1;

  bool subject_wins_above() const { return speedup_above > 1; }
};

/// From each input's size and speed-up; in order of size. Each side must show its winner.
/// `repeated` is the noise of one input's speed-up, as its repetitions show it. Without it, inputs
/// that are too few to show their own noise give no crossover.
std::vector<Crossover> find_crossovers(std::span<const double> sizes,
                                       std::span<const double> speedups,
                                       const LogNoise& repeated = {});

}  // namespace ndevm::analysis
