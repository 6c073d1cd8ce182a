// A leaf of the partition as a small dense lattice, with one word for each row along the last axis.
// On each axis, cell 0 starts in the halo and cell i at the leaf's i-th rank.
#pragma once

#include "bits/bit_array.hpp"
#include "drivers/sparse/regions.hpp"

namespace ndevm::detail::sparse {

class Leaf {
 public:
  /// A closed leaf has the empty last layer on each axis that labelling needs.
  enum class Ends { open, closed };

  Leaf(const RankSpace& space, const Regions& regions);

  void lay_out(const Region& region, Ends ends);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t row_step(int axis) const { return steps_[axis]; }
  [[nodiscard]] std::span<const Rank> ranks(int axis) const { return ranks_[axis]; }
  /// The cell that starts at a rank in use here, or 0 for rank 0.
  [[nodiscard]] std::uint32_t cell(int axis, Rank rank) const { return cells_[axis][rank]; }
  /// The bits of a row that are cells.
  [[nodiscard]] Word row_mask() const { return (Word{2} << ranks_[last_].size()) - 1; }
  /// For a closed leaf.
  [[nodiscard]] Frame lattice() const;

  void clear(BitArray& cells) const { cells.reset(rows_, reach_); }

  template <int Width>
  void fill(Points<Width> vertices, BitArray& cells) const {
    clear(cells);
    Word* const words = cells.data();
    const Word mask = row_mask();
    for (const Ranks<Width>& vertex : vertices) {
      std::size_t row = 0;
      for (int axis = first_; axis < last_; ++axis) row += cell(axis, vertex[axis]) * steps_[axis];
      words[row] ^= mask & (mask << cell(last_, vertex[last_]));
    }
    integrate(words);
  }

  /// Turns cells into extreme vertices along the axes from `axis` on. The halo is left undefined.
  void differentiate(BitArray& cells, int axis) const;

  /// Marks the filled cells of a closed leaf whose neighbours on the low side are all empty.
  void mark_lowest(const BitArray& cells, BitArray& marks) const;

  /// Writes the ranks at a bit's position. False if it lies in the halo or in a closing layer.
  template <int Width>
  bool own_point(Key position, Ranks<Width>& point) const {
    auto row = static_cast<std::uint32_t>(position / 64);
    for (int axis = last_; axis >= first_; --axis) {
      auto place = static_cast<std::uint32_t>(position % 64);
      if (axis != last_) {
        const auto extent = static_cast<std::uint32_t>(ranks_[axis].size() + 1 + closing_layers_);
        place = row % extent;
        row /= extent;
      }
      if (place == 0 || place > ranks_[axis].size()) return false;
      point[axis] = ranks_[axis][place - 1];
    }
    return true;
  }

  /// Calls visit(point) for each set bit outside the halo. `point` gives the other axes' ranks.
  template <int Width, class Visit>
  void for_each_own(const BitArray& bits, Ranks<Width> point, const Visit& visit) const {
    walk<Width>(first_, bits.data(), point, visit);
  }

 private:
  void integrate(Word* words) const;

  template <int Width, class Visit>
  void walk(int axis, const Word* row, Ranks<Width>& point, const Visit& visit) const {
    const Word own = row_mask() - 1;
    if (axis == last_) {
      for (Word word = *row & own; word != 0; word &= word - 1) {
        point[axis] = ranks_[axis][std::countr_zero(word) - 1];
        visit(point);
      }
      return;
    }
    for (const Rank rank : ranks_[axis]) {
      row += steps_[axis];
      if (axis + 1 == last_ && (*row & own) == 0) continue;
      point[axis] = rank;
      walk<Width>(axis + 1, row, point, visit);
    }
  }

  const Regions& regions_;
  int first_ = 0;
  int last_;
  std::size_t rows_ = 0;
  Key reach_ = 0;
  std::size_t closing_layers_ = 0;
  std::array<std::size_t, max_dimension> steps_{};
  std::array<std::span<const Rank>, max_dimension> ranks_;
  std::array<Buffer<std::uint16_t>, max_dimension> cells_;
};

}  // namespace ndevm::detail::sparse
