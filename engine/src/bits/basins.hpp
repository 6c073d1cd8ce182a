// Labels cells by where they drain to, for lattices with far more cells than corners.
//
// From any filled cell, steps down to filled face neighbours end at a lowest cell. Two ways down
// from a cell end in the same class of lowest cells if filled squares link their first steps. A
// cell where they do not is a saddle, and uniting its ways down completes the components. Lowest
// cells and saddles lie at corners, so they are few, and no run of cells is ever listed.
#pragma once

#include "bits/patch.hpp"

namespace ndevm::detail {

/// For whole tiles of rows that fit a word and start on a byte, with an empty first layer on each
/// axis. Keeps its memory between calls.
class BasinLabeller {
 public:
  /// The cells and the strides must last while labels are asked for.
  void find_lowest(const BitArray& cells, Strides strides);
  /// The filled cells whose neighbours on the low side are all empty, rising.
  [[nodiscard]] std::span<const Key> lowest() const { return lowest_; }

  /// After `find_lowest`: returns the number of face-connected components.
  std::size_t label();
  [[nodiscard]] std::uint32_t label_at(Key cell) const { return labels_[basin_of(cell)]; }
  [[nodiscard]] bool is_filled(Key cell) const { return (words_[cell / 64] & bit(cell)) != 0; }

  /// False if no two cells can touch without a path of facets around the point that they share.
  [[nodiscard]] bool may_touch_diagonally() const;

 private:
  [[nodiscard]] std::uint32_t basin_of(Key cell) const;

  std::span<const Word> words_;
  Strides strides_;
  Buffer<Word> marks_;
  Buffer<Key> lowest_;
  Buffer<Key> saddles_;
  Buffer<std::uint32_t> labels_;
};

}  // namespace ndevm::detail
