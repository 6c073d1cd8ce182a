// Lasting changes in a series of values.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace ndevm::analysis {

struct Shift {
  /// A step happens between two neighbours. Creep passes the threshold in smaller moves.
  bool creep = false;
  std::size_t from = 0;  ///< The last position before a step, or where creep starts.
  std::size_t to = 0;
  double ratio = 1;
};

/// `values` are positive and `threshold` is a share. A level is the median of up to `window`
/// values: 1 for exact counts, and more for times, so that one slow run is neither a step nor
/// creep.
std::vector<Shift> find_shifts(std::span<const double> values, double threshold,
                               std::size_t window);

}  // namespace ndevm::analysis
