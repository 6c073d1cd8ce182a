// A label map's runs: the stretches of filled cells with one value.
#pragma once

#include "grid/threshold.hpp"

namespace ndevm::detail {

struct ValueRuns {
  ValueRuns(const CellBlock& block, const GridBits& filled);

  BitArray starts;
  /// A word for each run. Two are equal if the values are.
  Buffer<std::uint64_t> codes;
};

/// The value that a run's code stands for.
long double value_of_code(const GridView& grid, std::uint64_t code);

}  // namespace ndevm::detail
