// The regions of a k-d partition, and the choice of where to cut them.
//
// A shape is the XOR of the orthants above its vertices. Inside a region, a vertex above it on any
// axis does not matter, and one below it matters only as "below": its rank there becomes 0, after
// which equal vertices cancel. Each region thus also sees one layer of cells under its low sides,
// its halo, and knows everything around each point of its own.
#pragma once

#include <optional>

#include "drivers/sparse/points.hpp"

namespace ndevm::detail::sparse {

/// Ranks from `rank` up go to the upper side.
struct Cut {
  int axis;
  Rank rank;
  Field field;
};

struct Region {
  /// At this age its lists are narrowed, however large it is.
  static constexpr int stale_age = 3;

  /// The cut under the region on each axis, or 0 if there is none.
  std::array<Rank, max_dimension> low{};
  /// Where its ranks on each axis are listed, and how many there are. Some may not be in use.
  std::array<std::size_t, max_dimension> list{};
  std::array<std::uint32_t, max_dimension> count{};
  /// Where the lists that it and its ancestors made end.
  std::size_t lists_end = 0;
  /// How many cuts ago its lists held just the ranks in use.
  int age = 0;
  /// The share of the contents that a cut across each axis is expected to put on both sides.
  std::array<float, max_dimension> cost{};
};

struct LeafKind {
  /// 1 for an empty layer under the halo, which labelling needs.
  std::uint32_t guard;
  /// Larger leaves mean fewer copies of vertices on cuts, but more cells for each vertex.
  std::size_t most_tiles;
  /// Whether a cut's cost is set against the number of ranks that it parts. Boxes need this. Unlike
  /// vertices they do not cancel, so those with sides on just one axis pile up until it is cut.
  bool prices_by_rank = false;
};

/// Keeps the ranks in use in each region on the way down from the root. The axes before
/// `first_axis` take no part: the contents are flat there.
class Regions {
 public:
  explicit Regions(const Packing& packing);

  [[nodiscard]] const Packing& packing() const { return packing_; }
  [[nodiscard]] int first_axis() const { return first_axis_; }
  [[nodiscard]] int last_axis() const { return last_axis_; }
  [[nodiscard]] int axis_count() const { return last_axis_ + 1 - first_axis_; }
  [[nodiscard]] std::span<const Rank> ranks(const Region& region, int axis) const {
    return {lists_.data() + region.list[axis], region.count[axis]};
  }

  /// Starts a new partition of the points of some lists.
  template <int Words>
  Region root(int first_axis, std::initializer_list<Points<Words>> lists);

  /// Records the ranks of a child's contents, for `narrow`.
  template <int Words>
  void note(Points<Words> points);
  /// Gives a child lists of just the ranks noted, on top of its ancestors' lists.
  void narrow(Region& region);
  /// False if a child is sure to be cut again, whatever narrowing would find.
  [[nodiscard]] bool needs_narrowing(const Region& child, LeafKind kind) const;

  /// Whether some axis has no rank in use, so that no result can have a vertex in the region.
  [[nodiscard]] bool is_prism(const Region& region) const;

  /// None if the region is small enough to be a leaf. A cut halves the list of its axis.
  [[nodiscard]] std::optional<Cut> choose_cut(const Region& region, LeafKind kind) const;

 private:
  /// Of one plane of the last two axes, and of all the region.
  [[nodiscard]] std::pair<double, double> tiles(const Region& region, LeafKind kind) const;

  const Packing& packing_;
  int first_axis_ = 0;
  int last_axis_;
  /// A flag for each rank, all clear between calls but for rank 0.
  std::array<Buffer<std::uint8_t>, max_dimension> used_;
  Buffer<Rank> lists_;
  Sorter<Rank> sorter_;
};

/// A row of a leaf takes 8, 16, 32 or 64 bits.
constexpr Key row_pitch(Key cells) { return std::max<Key>(8, std::bit_ceil(cells)); }

}  // namespace ndevm::detail::sparse
