// Fills holes by flooding the empty cells from outside, 64 cells at a time.
//
// A visit to a word spreads along the runs that the flood has entered, and offers them to the words
// beside it. Words are visited in waves, so that one visit serves all that has arrived since the
// last. Each visit takes at least one run, and what the flood never reaches costs nothing.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// Fills the empty cells that no path of facets joins to the lattice's sides.
void fill_enclosed(BitArray& cells, const Frame& lattice);

}  // namespace ndevm::detail
