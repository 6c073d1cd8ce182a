// The labelling of runs that have values, where runs may follow one another with no gap.
#include "bits/contacts.hpp"
#include "bits/run_labeller.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/union_find.hpp"

namespace ndevm::detail {
namespace {

/// A run's last cell is followed by an empty one or by another run.
void mark_last_cells(std::span<const Word> cells, const Word* starts, Word* __restrict lasts) {
  const Shifted next = Shifted::above(cells.data(), 1);
  const Shifted next_starts = Shifted::above(starts, 1);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    lasts[index] = cells[index] & (~next[index] | next_starts[index]);
  }
}

void mark_both(const Word* own, Shifted other, std::size_t size, Word* __restrict marks) {
  for (std::size_t index = 0; index < size; ++index) marks[index] = own[index] & other[index];
}

}  // namespace

void RunLabeller::label_by_value(const BitArray& cells, BitArray starts,
                                 std::span<const std::uint64_t> values, const Frame& lattice,
                                 Connectivity connectivity) {
  starts_ = std::move(starts);
  changes_.clear();
  lasts_.resize(cells.size(), BitArray::reach(lattice, 0));
  vectorised<mark_last_cells>(std::span(cells), starts_.data(), lasts_.data());
  number_runs();
  values_ = values.data();
  for (int axis = lattice.dimension - 2; axis >= 0 && !labels_.empty(); --axis) {
    join_values_around(cells, lattice, axis + 1, differing_axes(connectivity) - 1,
                       lattice.stride[axis]);
  }
  values_ = nullptr;
  component_count_ = number_sets(labels_);
}

void RunLabeller::join_values_around(const BitArray& cells, const Frame& lattice, int axis,
                                     int steps, Key offset) {
  if (steps == 0) return join(cells, offset, 0);
  if (axis + 1 < lattice.dimension) {
    join_values_around(cells, lattice, axis + 1, steps, offset);
    for (const Key moved : {offset - lattice.stride[axis], offset + lattice.stride[axis]}) {
      join_values_around(cells, lattice, axis + 1, steps - 1, moved);
    }
    return;
  }
  join(cells, offset, 0);
  // Runs that touch only on a diagonal do so with the first cell of one and the last of the other.
  const auto join_ends = [&](const BitArray& own, const BitArray& other, Key moved) {
    unite_each_block(
        cells.size(), moved, sets(), contacts_, [&](std::size_t first, std::span<Word> marks) {
          vectorised<mark_both>(own.data() + first, Shifted::below(other.data() + first, moved),
                                marks.size(), marks.data());
        });
  };
  join_ends(starts_, lasts_, offset + 1);
  join_ends(lasts_, starts_, offset - 1);
}

void RunLabeller::append_valued_run_ends(Buffer<Key>& ends) const {
  Buffer<Key> firsts;
  Buffer<Key> lasts;
  append_positions(starts_, 0, firsts);
  append_positions(lasts_, 1, lasts);
  Key* out = ends.room(2 * firsts.size());
  for (std::size_t run = 0; run < firsts.size(); ++run) {
    *out++ = firsts[run];
    *out++ = lasts[run];
  }
  ends.end_at(out);
}

}  // namespace ndevm::detail
