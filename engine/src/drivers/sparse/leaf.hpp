// A leaf of the partition as a small dense lattice. On each axis come the guard if there is one,
// the halo, and a cell for each of the leaf's ranks.
//
// Rows along the last axis are 8 to 64 bits apart, and each plane of the last two axes is padded to
// whole tiles. Every neighbour but that in the row is then a load from a few bytes back, so even a
// leaf of short rows is worked on 256 cells at a time. The padding repeats the last cell or is
// empty.
#pragma once

#include "bits/patch.hpp"
#include "drivers/sparse/regions.hpp"

namespace ndevm::detail::sparse {

class Leaf {
 public:
  Leaf(const Packing& packing, const Regions& regions);

  void lay_out(const Region& region, LeafKind kind);

  /// Of the axes that take part.
  [[nodiscard]] Strides strides() const {
    return std::span(strides_).first(last_ + 1).subspan(first_);
  }
  [[nodiscard]] std::span<const Rank> ranks(int axis) const { return ranks_[axis]; }
  /// The same lattice as a frame.
  [[nodiscard]] Frame lattice() const;

  template <int Words>
  void fill(Points<Words> vertices, BitArray& cells) const;
  /// For corners as a BoxStack has them.
  template <int Words>
  void paint(Points<Words> corners, BitArray& cells) const;

  /// After how many words the layers of an axis repeat.
  [[nodiscard]] std::size_t words_in_period(int axis) const {
    return axis + 1 < last_ ? strides_[axis] / 64 * cell_count(axis) : plane_words_;
  }
  /// Whether one such period has a bit in the layer of the axis's rank with that index.
  [[nodiscard]] bool any_in_layer(std::span<const Word> period, int axis, std::size_t index) const;

  /// Clears the guard, the halo and the padding.
  void keep_own(BitArray& bits) const;
  /// Appends the points of the bits that `keep_own` has left. `flat` has the other axes' ranks.
  template <int Words>
  void append_points(const BitArray& bits, Packed<Words> flat, Buffer<Packed<Words>>& points);

  /// Appends the extreme vertices that are the leaf's own. The cells are used up.
  template <int Words>
  void append_vertices(BitArray& cells, Buffer<Packed<Words>>& vertices);

  /// For a point whose ranks are in use here, or 0.
  template <int Words>
  [[nodiscard]] Key position(const Packed<Words>& point) const {
    Key sum = 0;
    for (int axis = first_; axis <= last_; ++axis) sum += places_[axis][packing_[axis].of(point)];
    return sum;
  }
  /// The cell that holds any point of the region.
  template <int Words>
  [[nodiscard]] Key cell_around(const Packed<Words>& point) const {
    Key sum = 0;
    for (int axis = first_; axis <= last_; ++axis) {
      const Rank own = packing_[axis].of(point);
      const auto passed = std::ranges::count_if(ranks_[axis], [own](Rank at) { return at <= own; });
      sum += (passed + guard_) * strides_[axis];
    }
    return sum;
  }
  /// On each axis, the index in `ranks` of a position's cell: -1 in the halo, and -2 in the guard.
  [[nodiscard]] std::array<int, max_dimension> indices_at(Key position) const;

 private:
  template <int Words, int Axes>
  static void scatter(const Leaf& leaf, Points<Words> vertices, Word* words);
  template <int Words>
  static void paint_boxes(const Leaf& leaf, Points<Words> corners, Word* words);
  template <int Words, int Axes>
  static void decode(const Leaf& leaf, Packed<Words> flat, Packed<Words>* out);
  /// Decodes `positions_`.
  template <int Words>
  void append_listed(Packed<Words> flat, Buffer<Packed<Words>>& points);
  static void list_vertices(Leaf& leaf, const Word* layers, int axis, Key start, Word* spare);
  static void spread(const Leaf& leaf, Word* words);
  static void clear_others(const Leaf& leaf, Word* words);

  /// Each row of a word, from one column up to another.
  [[nodiscard]] Word columns(Key from, Key to) const;
  [[nodiscard]] Key cell_count(int axis) const { return ranks_[axis].size() + 1 + guard_; }
  void clear(BitArray& cells) const;

  const Packing& packing_;
  const Regions& regions_;
  int first_ = 0;
  int last_;
  std::uint32_t guard_ = 0;
  Key pitch_ = 0;
  /// The lowest bit of each row in a word. Multiplying a row by it repeats the row.
  Word row_starts_ = 0;
  std::size_t plane_words_ = 0;
  std::size_t words_ = 0;
  std::array<Key, max_dimension> strides_{};
  std::array<std::span<const Rank>, max_dimension> ranks_;
  /// For each rank, its cell's index times the stride.
  std::array<Buffer<std::uint32_t>, max_dimension> places_;
  Buffer<Key> positions_;
  Buffer<Word> differences_;
};

}  // namespace ndevm::detail::sparse
