// Many measurements, brought down to one value for each size or narrow range of sizes.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

struct Level {
  Interval sizes;
  double log_x = 0;
  double log_t = 0;
  std::size_t count = 0;  ///< Of the measurements that it stands for.
  double weight = 1;      ///< In a fit.
};

struct Levels {
  std::vector<Level> rows;  ///< By size; at most 33.
  LogNoise within;          ///< Of one measurement about its level.
  bool merges_sizes = false;
};

class LogPoints {
 public:
  /// Leaves out the points that have no logarithm.
  LogPoints(std::span<const double> x, std::span<const double> t);

  /// A level is the mean of its measurements, without those far from their median. `log_trend`
  /// gives log t for an x, and allows for the slope within a level that has several sizes.
  Levels levels(const std::function<double(double)>& log_trend = [](double) { return 0.0; }) const;

 private:
  struct Measurement {
    double x;
    double log_x;
    double log_t;
  };

  std::vector<std::span<const Measurement>> groups() const;

  std::vector<Measurement> sorted_;
};

}  // namespace ndevm::analysis
