// From a label map's cells to its runs.
#pragma once

#include "bits/run_labeller.hpp"
#include "grid/threshold.hpp"

namespace ndevm::detail {

/// Joining runs across faces needs no codes.
ValueRuns find_value_runs(const CellBlock& block, const GridBits& filled, bool with_codes);

/// The value that a run's code stands for.
long double value_of_code(const GridView& grid, std::uint64_t code);

}  // namespace ndevm::detail
