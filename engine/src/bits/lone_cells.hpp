// A cell without a face neighbour is a component by itself, and needs no labelling.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// Copies to `joined` the cells with a neighbour, and adds the others to `lone`. There are two or
/// more strides, of which the last is 1, and the cells lie within an array with margins for them.
void split_lone_cells(std::span<const Word> cells, std::span<const Key> strides, Word* joined,
                      Word* lone);

/// The same along the last axis alone. Writes both ends of the longer runs to `long_ends`, and adds
/// those of all runs to `all_ends`.
void split_lone_runs(std::span<const Word> cells, Word* long_ends, Word* lone, Word* all_ends);

}  // namespace ndevm::detail
