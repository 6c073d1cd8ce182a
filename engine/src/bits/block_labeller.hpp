// Full connectivity in two and three dimensions, on blocks of 2 or 2 by 2 rows.
//
// Cells of a block that are at most one apart along the rows all touch. So each run of the block's
// rows laid over one another is connected, and those far fewer runs are what union-find works on.
#pragma once

#include "bits/run_map.hpp"

namespace ndevm::detail {

class BlockLabeller {
 public:
  /// The lattice's rows start on a byte, and its last layer on each axis is empty. Components are
  /// numbered from 0 in the order of their first cell. The result lasts as long as the labeller.
  RunMap label(const BitArray& cells, const Frame& lattice);

 private:
  struct Side;

  void deal_rows(const BitArray& cells, const Frame& lattice);
  void join(Key offset, Side own, Side other, const Side* between);
  void number_by_first_cell(const BitArray& cells, const Frame& lattice, const RunMap& map);

  /// In bits, from a block to the next in its layer, and to the next layer of blocks.
  Key pitch_ = 0;
  Key layer_ = 0;
  /// Row (2i + a, 2j + b) of the cells is row (i, j) of `rows_[2a + b]`.
  std::array<BitArray, 4> rows_;
  BitArray starts_;
  BitRanks run_numbers_;
  Buffer<std::uint32_t> labels_;
  Buffer<Key> positions_;
};

}  // namespace ndevm::detail
