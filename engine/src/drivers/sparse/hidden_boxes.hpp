// Finds the boxes of a region that lie within another box there, and so add nothing to the union.
//
// A box may be needed somewhere and still be hidden in most of the regions that it reaches. Boxes
// from one corner to a Pareto front all reach nearly every region, yet each shows in only a few.
//
// Up to 256 boxes are tried at once as holders, a bit for each. A table for each axis says which of
// them have started by a rank, and which have not yet ended, so testing a box against them all
// takes two look-ups an axis. Where there are more boxes, holders are drawn at random, and drawn
// again from those left for as long as that drops many. Some hidden boxes may remain.
//
// Most inputs hide few boxes, so searching is paid for from a balance. Each box that enters a
// region adds a little, each that is tested takes more, and each that is dropped adds more still.
// Searches that find nothing thus stay a small share of the walk, and those that find much are
// never skipped.
#pragma once

#include <random>

#include "bits/bit_array.hpp"
#include "drivers/sparse/regions.hpp"

namespace ndevm::detail::sparse {

/// Keeps its memory between calls.
class HiddenBoxes {
 public:
  HiddenBoxes(const Packing& packing, const Regions& regions);

  /// For corners as a BoxStack has them. Moves those that stay to the front, in any order, and
  /// returns how many they are.
  template <int Words>
  std::size_t drop(const Region& region, std::span<Packed<Words>> corners);

  /// Whether the searches so far have dropped enough to be worth their time.
  [[nodiscard]] bool pays() const { return balance_ > 0; }

 private:
  /// The holders' sides on one axis, whose distinct ranks are the marks.
  struct Sides {
    /// For each rank, the number of marks under it plus the number up to it.
    Buffer<std::uint16_t> places;
    /// For each k, a tile of the holders whose low side is not past the first k marks.
    Buffer<Word> started;
    /// For each k, a tile of the holders whose high side is among the first k marks.
    Buffer<Word> ended;
    std::size_t marks = 0;
  };

  template <int Words>
  static void tabulate(Sides& sides, Field field, std::span<const Rank> ranks,
                       Points<Words> holders);
  /// One round, whose holders are the first boxes.
  template <int Words, int Axes>
  static std::size_t drop_held(HiddenBoxes& self, const Region& region,
                               std::span<Packed<Words>> corners);

  template <int Words>
  std::size_t search(const Region& region, std::span<Packed<Words>> corners);

  const Packing& packing_;
  const Regions& regions_;
  std::array<Sides, max_dimension> sides_;
  std::minstd_rand random_;
  std::ptrdiff_t balance_ = 0;
};

}  // namespace ndevm::detail::sparse
