// Fills holes by flooding the empty cells from outside, 64 cells at a time.
//
// One pass in the order of memory floods open space. The rest goes by visits to single words: each
// spreads along the runs that the flood has entered, and offers them to the words beside it. Words
// are visited in waves, so that one visit serves all that has arrived since the last. A visit takes
// at least one run, so even a maze takes linear time.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// Fills the empty cells that no path of facets joins to the lattice's sides.
void fill_enclosed(BitArray& cells, const Frame& lattice);

}  // namespace ndevm::detail
