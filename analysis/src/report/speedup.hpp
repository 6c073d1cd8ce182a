// Two algorithms side by side on the same shapes. A speed-up is baseline time over subject time.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ndevm/analysis/fit.hpp"
#include "runs/run.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {

struct Crossover {
  double size = 0;
  bool subject_wins_above = false;
};

struct Speedup {
  const Series* baseline = nullptr;
  const Series* subject = nullptr;
  std::vector<double> sizes;   ///< Of each shape that both timed.
  std::vector<double> ratios;  ///< Its speed-up.
  /// Logarithms of speed-ups, with errors over shapes, or over the repetitions of a single shape.
  Estimate total;
  Estimate paired;
  double best = 0;  ///< The ratio of totals when each shape counts its fastest repetition.
  std::optional<double> baseline_ns_per_vertex;
  std::optional<double> subject_ns_per_vertex;
  /// Its b is the baseline's exponent less the subject's, on the same shapes.
  PowerFit growth;
  std::optional<Crossover> crossover;
  /// The most that any of these shapes took; negative if it was not measured.
  double baseline_peak = -1;
  double subject_peak = -1;
};

/// One pair of labels, or one of the spec's ratios, over every workload that it applies to.
struct Contest {
  std::string name;  ///< Of a ratio; empty for two variants of one result.
  std::vector<Speedup> rows;

  /// The geometric mean over rows, as a logarithm.
  Estimate across(Estimate Speedup::*which) const;
};

/// None if no shape was timed by both.
std::optional<Speedup> measure_speedup(const Series& baseline, const Series& subject, SizeKind x);

/// Every pair of labels in each group, then the spec's ratios. They point into `run`.
std::vector<Contest> find_contests(const Run& run);

/// "faster", "slower", "no detectable difference", or why nothing can be said.
std::string speedup_verdict(const Estimate& log_speedup);

}  // namespace ndevm::analysis
