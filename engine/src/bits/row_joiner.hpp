// Full connectivity in one pass an axis, rather than one for each of the 3^(n-1) rows around a row.
//
// A pass lays each row over its neighbour on one axis. After k passes a row holds the cells of a
// block of 2^k rows, which all touch one another, so each of its runs is connected. Any two cells
// that touch meet in a run by the last pass.
#pragma once

#include <array>
#include <cstdint>

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// Keeps its memory between calls.
class RowJoiner {
 public:
  /// Unites, in `parents`, the runs that touch. `starts` marks the first cell of each run.
  void join(const BitArray& cells, const BitArray& starts, const Frame& lattice, int first_axis,
            std::span<std::uint32_t> parents);

 private:
  /// The result of a pass.
  struct Overlay {
    BitArray cells;
    BitArray starts;
    Buffer<std::uint32_t> members;  ///< For each of its runs, one of the original runs in it.
  };

  std::array<Overlay, 2> overlays_;
  BitRanks run_numbers_;
  Buffer<Key> positions_;
};

}  // namespace ndevm::detail
