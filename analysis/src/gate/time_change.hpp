// How much slower the new run is, and how well its repetitions tell.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

/// The repetitions of one input, on each side. Neither is empty.
struct Timings {
  std::span<const double> base;
  std::span<const double> candidate;
};

/// The logarithm of new over base. Interrupted timings are trimmed off, so they move neither the
/// value nor its error.
///
/// Paired timings were taken side by side, so each pair gives a ratio that drift does not touch.
/// Other timings are compared as two heaps, which takes fewer of them for the same certainty.
Estimate time_change(const std::vector<Timings>& inputs, bool paired);

/// How many repetitions would narrow the interval of `change` to `reach` on either side.
std::size_t repetitions_to_narrow(const Estimate& change, std::size_t repetitions, double reach,
                                  double alpha);

}  // namespace ndevm::analysis
