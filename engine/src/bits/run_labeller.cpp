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

void unite_contacts(std::span<Key> contacts, Key offset, BitRanks::Reader runs,
                    std::uint32_t* parents) {
  // Numbering comes first, apart, so that a mispredicted union does not hold it up.
  for (Key& contact : contacts) {
    contact = Key{runs.up_to(contact) - 1} << 32 | (runs.up_to(contact - offset) - 1);
  }
  for (const Key pair : contacts) {
    unite(parents, static_cast<std::uint32_t>(pair >> 32), static_cast<std::uint32_t>(pair));
  }
}

}  // namespace

void RunLabeller::label(const BitArray& cells, const Frame& lattice, int first_axis,
                        Connectivity connectivity) {
  starts_.resize(cells.size(), BitArray::reach(lattice, first_axis));
  changes_.clear();
  changes_.resize(cells.size());
  vectorised<mark_runs>(std::span(cells), starts_.data(), changes_.data());
  labels_.clear();
  labels_.resize(run_numbers_.index(starts_));
  std::iota(labels_.begin(), labels_.end(), 0);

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
  constexpr std::size_t block = 512;
  std::array<Word, block> marks;
  for (std::size_t first = 0; first < cells.size(); first += block) {
    const std::size_t size = std::min(block, cells.size() - first);
    vectorised<mark_contacts>(std::span(cells).subspan(first, size), starts_.data() + first, offset,
                              unless_filled, marks.data());
    contacts_.clear();
    append_positions(std::span(marks).first(size), 64 * first, contacts_);
    vectorised<unite_contacts>(std::span(contacts_), offset, run_numbers_.reader(), labels_.data());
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
