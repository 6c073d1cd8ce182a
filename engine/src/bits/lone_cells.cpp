#include "bits/lone_cells.hpp"

#include "core/dispatch.hpp"

namespace ndevm::detail {
namespace {

/// Looks along one axis. The first pass starts `joined`, and the last also looks along the rows and
/// sorts the cells, so that two axes take one pass.
template <bool First, bool Last>
void add_neighbours(std::span<const Word> cells, Key stride, Word* __restrict joined,
                    Word* __restrict lone) {
  const Shifted below = Shifted::below(cells.data(), stride);
  const Shifted above = Shifted::above(cells.data(), stride);
  const Shifted before = Shifted::below(cells.data(), 1);
  const Shifted after = Shifted::above(cells.data(), 1);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    Word near = below[index] | above[index] | (First ? 0 : joined[index]);
    if constexpr (Last) {
      near = cells[index] & (near | before[index] | after[index]);
      lone[index] |= cells[index] ^ near;
    }
    joined[index] = near;
  }
}

void sort_cells_by_neighbours(std::span<const Word> cells, std::span<const Key> strides,
                              Word* joined, Word* lone) {
  const std::size_t last = strides.size() - 2;
  if (last == 0) return add_neighbours<true, true>(cells, strides[0], joined, lone);
  add_neighbours<true, false>(cells, strides[0], joined, lone);
  for (std::size_t axis = 1; axis < last; ++axis) {
    add_neighbours<false, false>(cells, strides[axis], joined, lone);
  }
  add_neighbours<false, true>(cells, strides[last], joined, lone);
}

void sort_runs_by_length(std::span<const Word> cells, Word* __restrict long_ends,
                         Word* __restrict lone, Word* __restrict all_ends) {
  const Shifted two_before = Shifted::below(cells.data(), 2);
  const Shifted before = Shifted::below(cells.data(), 1);
  const Shifted after = Shifted::above(cells.data(), 1);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const Word starts = cells[index] & ~before[index];
    const Word stops = before[index] & ~cells[index];
    long_ends[index] = (starts & after[index]) | (stops & two_before[index]);
    lone[index] |= starts & ~after[index];
    all_ends[index] |= starts | stops;
  }
}

}  // namespace

void split_lone_cells(std::span<const Word> cells, std::span<const Key> strides, Word* joined,
                      Word* lone) {
  vectorised<sort_cells_by_neighbours>(cells, strides, joined, lone);
}

void split_lone_runs(std::span<const Word> cells, Word* long_ends, Word* lone, Word* all_ends) {
  vectorised<sort_runs_by_length>(cells, long_ends, lone, all_ends);
}

}  // namespace ndevm::detail
