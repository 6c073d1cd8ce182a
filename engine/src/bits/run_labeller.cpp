#include "bits/run_labeller.hpp"

#include <numeric>

#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/union_find.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {
namespace {

void mark_runs(std::span<const Word> cells, Word* __restrict starts, Word* __restrict changes) {
  const Shifted below = Shifted::below(cells.data(), 1);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    changes[index] = cells[index] ^ below[index];
    starts[index] = changes[index] & cells[index];
  }
}

/// Marks the first cell of each stretch where a run lies beside one that is `offset` lower.
void mark_contacts(std::span<const Word> cells, const Word* starts, Key offset, Key unless_filled,
                   Word* __restrict contacts) {
  const Shifted other = Shifted::below(cells.data(), offset);
  const Shifted other_starts = Shifted::below(starts, offset);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    contacts[index] = cells[index] & other[index] & (starts[index] | other_starts[index]);
  }
  if (unless_filled == 0) return;
  const Shifted filled = Shifted::below(cells.data(), unless_filled);
  for (std::size_t index = 0; index < cells.size(); ++index) contacts[index] &= ~filled[index];
}

/// The same, but marks last cells, and leaves out the stretches that also lie beside such a stretch
/// `beside` lower. Those four rows make a filled square, whose other three sides join them.
void mark_open_contacts(std::span<const Word> cells, Key offset, Key beside,
                        Word* __restrict contacts) {
  const Shifted other = Shifted::below(cells.data(), offset);
  const Shifted own_side = Shifted::below(cells.data(), beside);
  const Shifted other_side = Shifted::below(cells.data(), offset + beside);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const Word both = cells[index] & other[index];
    const Word open = both & ~(own_side[index] & other_side[index]);
    // A one added at a stretch's first cell clears its cells up to the first square. Each word is
    // taken by itself, which at worst marks a stretch again.
    const Word cleared = open & ~(open + (open & ~(both << 1)));
    contacts[index] = cleared & ~(both >> 1);
  }
}

}  // namespace

void RunLabeller::number_runs() {
  const std::size_t runs = run_numbers_.index(starts_);
  labels_.clear();
  labels_.reserve(runs + label_slack);
  labels_.resize(runs);
  labels_.room(label_slack);
  std::iota(labels_.begin(), labels_.end(), 0);
}

void RunLabeller::label(const BitArray& cells, const Frame& lattice, int first_axis,
                        Connectivity connectivity) {
  starts_.resize(cells.size(), BitArray::reach(lattice, first_axis));
  changes_.clear();
  changes_.resize(cells.size());
  vectorised<mark_runs>(std::span(cells), starts_.data(), changes_.data());
  number_runs();

  const int axes = lattice.dimension - first_axis;
  const int differing = differing_axes(connectivity);
  if (differing >= axes && !labels_.empty() && axes > 2 &&
      suits_row_overlays(axes, count_bits(cells), labels_.size())) {
    row_joiner_.join(cells, starts_, lattice, first_axis, labels_);
  } else {
    for (int axis = lattice.dimension - 2; axis >= first_axis && !labels_.empty(); --axis) {
      join_around(cells, lattice, axis + 1, differing - 1, lattice.stride[axis], 0);
    }
  }
  component_count_ = number_sets(labels_);
}

void RunLabeller::join(const BitArray& cells, Key offset, Key unless_filled) {
  unite_each_block(
      cells.size(), offset, sets(), contacts_, [&](std::size_t first, std::span<Word> marks) {
        vectorised<mark_contacts>(std::span(cells).subspan(first, marks.size()),
                                  starts_.data() + first, offset, unless_filled, marks.data());
      });
}

void RunLabeller::join_straight(const BitArray& cells, Key offset, Key beside) {
  // With few runs, looking for squares costs more than the contacts that it saves.
  if (offset == beside || 2 * labels_.size() < cells.size()) return join(cells, offset, 0);
  unite_each_block(cells.size(), offset, sets(), contacts_,
                   [&](std::size_t first, std::span<Word> marks) {
                     vectorised<mark_open_contacts>(std::span(cells).subspan(first, marks.size()),
                                                    offset, beside, marks.data());
                   });
}

void RunLabeller::join_around(const BitArray& cells, const Frame& lattice, int axis, int steps,
                              Key offset, Key nearer) {
  if (steps == 0 || axis == lattice.dimension) {
    if (nearer != 0) return join(cells, offset, nearer);
    return join_straight(cells, offset, lattice.stride[lattice.dimension - 2]);
  }
  join_around(cells, lattice, axis + 1, steps, offset, nearer);
  // If the neighbour without this step is filled, it already joins the two.
  for (const Key moved : {offset - lattice.stride[axis], offset + lattice.stride[axis]}) {
    join_around(cells, lattice, axis + 1, steps - 1, moved, offset);
  }
}

}  // namespace ndevm::detail
