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

}  // namespace

void RunLabeller::number_runs() {
  const std::size_t runs = run_numbers_.index(starts_);
  labels_.clear();
  labels_.reserve(runs + label_slack);
  labels_.resize(runs);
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
  std::array<Word, contact_block> marks;
  for (std::size_t first = 0; first < cells.size(); first += contact_block) {
    const std::size_t size = std::min(contact_block, cells.size() - first);
    vectorised<mark_contacts>(std::span(cells).subspan(first, size), starts_.data() + first, offset,
                              unless_filled, marks.data());
    unite_marked(std::span(marks).first(size), first, offset, sets(), contacts_);
  }
}

void RunLabeller::join_around(const BitArray& cells, const Frame& lattice, int axis, int steps,
                              Key offset, Key nearer) {
  if (steps == 0 || axis == lattice.dimension) return join(cells, offset, nearer);
  join_around(cells, lattice, axis + 1, steps, offset, nearer);
  // If the neighbour without this step is filled, it already joins the two.
  for (const Key moved : {offset - lattice.stride[axis], offset + lattice.stride[axis]}) {
    join_around(cells, lattice, axis + 1, steps - 1, moved, offset);
  }
}

}  // namespace ndevm::detail
