// The samples of one case, input by input, in the two runs that the gate compares.
#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "record/measures.hpp"

namespace ndevm::analysis {

struct Shot {
  const Series* series;
  const Point* point;

  std::optional<double> value(const MeasureRow& measure) const {
    return series->value(*point, measure);
  }
};
using Shots = std::map<std::uint64_t, Shot>;  // By index; a merged run has several series a case.
/// The base's, then the new run's.
using ShotPairs = std::vector<std::pair<Shot, Shot>>;

}  // namespace ndevm::analysis
