// How well a set of steps explains a series of times.
//
// The logarithm of a time is taken to be a level, which only a step moves, plus noise:
//
//   - Part of the noise is new in each run, and part wanders: a run inherits some of the last
//   one's,
//     as on a machine that is busy for a week. Wandering looks like steps, so it is their rival.
//   - Its spread may change along the series.
//   - Some runs are outliers, mostly slow ones, and say nothing of the level.
//
// Neither the size of the noise nor its kind is known. So the evidence for a set of steps is the
// probability of the series, averaged over all levels, all sizes of noise and a table of its kinds.
// A step must earn its place: a level that is free to be anything makes each outcome less likely.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

/// A probability for each kind of noise in the table.
using NoiseShares = std::array<double, 14>;

/// What to expect of a machine that is not known.
NoiseShares usual_noise();

/// The first position of each new level, ascending.
using StepPlaces = std::vector<std::size_t>;

/// From `begin` up to but without `end`.
struct Positions {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
};

class NoisySeries {
 public:
  /// At least two, all positive.
  NoisySeries(std::span<const double> times, const NoiseShares& expected);

  std::span<const double> logs() const { return logs_; }
  /// The standard deviation of the logarithm near a position, as neighbouring runs show it.
  double spread(std::size_t at) const { return spreads_[at]; }
  /// The logarithms, with each outlier replaced by the median of its neighbourhood.
  std::vector<double> without_outliers() const;

  /// The logarithm of the probability of a `part` of the series, if it has these steps.
  double evidence(const StepPlaces& steps, Positions part) const;
  /// How likely each kind of noise is, if the series has these steps.
  NoiseShares noise(const StepPlaces& steps) const;

  struct Rise {
    Estimate size;    ///< In the logarithm.
    double evidence;  ///< How much it adds to that of the steps alone.
  };
  /// A rise on top of `steps`, in a straight line from position `from` to position `to`.
  Rise rise(const StepPlaces& steps, Positions part, std::size_t from, std::size_t to) const;

  struct Observation {
    double value = 0;
    double spread = 1;  ///< As a multiple of the usual one.
    bool outlier = false;
    bool starts_level = false;
    double shape = 0;  ///< Of a rise that is being tried, from 0 to 1.
  };

 private:
  /// A part of the series, with a choice of its outliers.
  struct Reading {
    std::vector<Observation> observations;
    std::size_t outliers = 0;
    double evidence = 0;
    NoiseShares by_kind{};  ///< The evidence of the other runs, for each kind of noise.
  };
  Reading best_reading(const StepPlaces& steps, Positions part) const;
  Reading reading(const StepPlaces& steps, Positions part, double outlier_limit) const;

  NoiseShares expected_;
  std::vector<double> logs_;
  std::vector<double> medians_;  ///< Of each position's neighbourhood.
  std::vector<double> spreads_;
  double usual_spread_ = 0;
  double scatter_ = 1;  ///< About the medians, in spreads. Wandering makes it more than 1.
};

}  // namespace ndevm::analysis
