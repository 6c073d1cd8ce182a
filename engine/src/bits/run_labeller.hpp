// Labels cells by union-find on their runs along the last axis. A run's number is a bit count.
#pragma once

#include "bits/bit_array.hpp"
#include "bits/contacts.hpp"
#include "bits/row_joiner.hpp"
#include "bits/run_map.hpp"

namespace ndevm::detail {

/// A label map's runs: the stretches of filled cells with one value.
struct ValueRuns {
  BitArray starts;
  /// A word for each run, unless only faces join. Two are equal if the values are.
  Buffer<std::uint64_t> codes;
  /// For each axis but the last: the filled cells that equal their neighbour on the low side.
  std::array<BitArray, max_dimension - 1> same;
};

/// Keeps its memory between calls.
class RunLabeller {
 public:
  /// Cells are neighbours along the axes from `first_axis` on. Components are numbered from 0 in
  /// the order of their first cell.
  void label(const BitArray& cells, const Frame& lattice, int first_axis,
             Connectivity connectivity);

  /// The same for a label map, where only runs of equal value are joined. Returns the runs' codes.
  Buffer<std::uint64_t> label_by_value(const BitArray& cells, ValueRuns runs, const Frame& lattice,
                                       Connectivity connectivity);

  /// The last result, which was on this lattice.
  RunMap map(const Frame& lattice) {
    return {run_numbers_.reader(), labels_, component_count_, lattice.dimension - 1,
            lattice.stride};
  }

  [[nodiscard]] std::size_t component_count() const { return component_count_; }
  [[nodiscard]] std::span<const std::uint32_t> labels() const { return labels_; }
  Buffer<std::uint32_t> take_labels() { return std::move(labels_); }

  /// Gives the runs of component i the label `merged[i]`, which is under `count`.
  void relabel(std::span<const std::uint32_t> merged, std::size_t count) {
    for (std::uint32_t& label : labels_) label = merged[label];
    component_count_ = count;
  }

  /// How many runs start under a position.
  [[nodiscard]] std::size_t runs_before(Key position) const {
    return position == 0 ? 0 : run_numbers_.reader().up_to(position - 1);
  }

  /// The component of a filled cell.
  [[nodiscard]] std::uint32_t label_at(Key cell) const {
    return labels_[run_numbers_.reader().up_to(cell) - 1];
  }

  /// Appends each run's first cell and the position past its last, for the cells last labelled.
  void append_run_ends(Buffer<Key>& ends) const {
    if (changes_.empty()) return append_valued_run_ends(ends);
    append_positions(changes_, 0, ends);
  }

 private:
  void number_runs();
  RunSets sets() { return {run_numbers_.reader(), labels_.data()}; }
  void join(const BitArray& cells, Key offset, Key unless_filled);
  /// Across one axis, once the rows that are `beside` apart have been joined.
  void join_straight(const BitArray& cells, Key offset, Key beside);
  /// Joins across `offset`, and across up to `steps` more steps on the axes from `axis` on.
  void join_around(const BitArray& cells, const Frame& lattice, int axis, int steps, Key offset,
                   Key nearer);
  void append_valued_run_ends(Buffer<Key>& ends) const;

  BitArray starts_;
  /// Where plain runs start and stop. Runs with values have their last cells marked instead.
  Buffer<Word> changes_;
  BitArray lasts_;
  BitRanks run_numbers_;
  Buffer<std::uint32_t> labels_;
  Buffer<Key> contacts_;
  RowJoiner row_joiner_;
  std::size_t component_count_ = 0;
};

}  // namespace ndevm::detail
