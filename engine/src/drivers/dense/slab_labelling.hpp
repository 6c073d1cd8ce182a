#pragma once

#include "bits/bit_array.hpp"
#include "core/access.hpp"

namespace ndevm::detail::dense {

/// Appends what labelling and tracing all the cells at once would, with a thread for each slab of
/// the first axis. `cuts` are the slabs' bounds, rising strictly.
void trace_by_slabs(const BitArray& cells, const Frame& lattice, Connectivity connectivity,
                    std::span<const Key> cuts, Buffer<Key>& keys, Buffer<std::size_t>& ends);

}  // namespace ndevm::detail::dense
