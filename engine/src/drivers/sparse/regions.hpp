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
};

struct Region {
  /// The cut under the region on each axis, or 0 if there is none.
  std::array<Rank, max_dimension> low{};
  /// Where its distinct ranks on each axis are listed, and how many there are.
  std::array<std::size_t, max_dimension> list{};
  std::array<std::uint32_t, max_dimension> count{};
  /// The share of the contents that a cut across each axis is expected to put on both sides.
  std::array<float, max_dimension> cost{};
};

/// Keeps the ranks in use in each region on the way down from the root. The axes before
/// `first_axis` take no part: the contents are flat there.
class Regions {
 public:
  explicit Regions(const RankSpace& space);

  [[nodiscard]] int first_axis() const { return first_axis_; }
  [[nodiscard]] int last_axis() const { return last_axis_; }
  [[nodiscard]] std::span<const Rank> ranks(const Region& region, int axis) const {
    return {lists_.data() + region.list[axis], region.count[axis]};
  }

  /// Starts a new partition of the points of one or two lists.
  template <int Width>
  Region root(int first_axis, Points<Width> points, Points<Width> more = {}) {
    first_axis_ = first_axis;
    lists_.clear();
    Region region;
    for (int axis = first_axis; axis <= last_axis_; ++axis) {
      std::uint8_t* const used = used_[axis].data();
      Rank* out = lists_.room(std::min(points.size() + more.size(), used_[axis].size()) + 1);
      used[0] = 1;
      for (const Points<Width> part : {points, more}) {
        for (const Ranks<Width>& point : part) {
          *out = point[axis];
          out += 1 - std::exchange(used[point[axis]], 1);
        }
      }
      finish_root_list(region, axis, out);
    }
    return region;
  }

  /// Records the ranks of a child's contents, for `narrow`.
  template <int Width>
  void note(Points<Width> points) {
    // In blocks, so that each axis after the first finds the points in the cache.
    for (std::size_t first = 0; first < points.size(); first += 512) {
      const Points<Width> block =
          points.subspan(first, std::min<std::size_t>(512, points.size() - first));
      for (int axis = first_axis_; axis <= last_axis_; ++axis) {
        std::uint8_t* const used = used_[axis].data();
        for (const Ranks<Width>& point : block) used[point[axis]] = 1;
      }
    }
  }

  /// Gives a copy of a region lists of just the ranks noted, on top of the parent's lists.
  void narrow(Region& region);

  /// Whether some axis has no rank in use, so that no result can have a vertex in the region.
  [[nodiscard]] bool is_prism(const Region& region) const;

  /// None if the region is small enough to be a leaf with at most `most_rows` rows.
  [[nodiscard]] std::optional<Cut> choose_cut(const Region& region, std::size_t most_rows) const;

 private:
  void finish_root_list(Region& region, int axis, const Rank* end);

  int first_axis_ = 0;
  int last_axis_;
  std::array<Buffer<std::uint8_t>, max_dimension> used_;
  Buffer<Rank> lists_;
  Sorter<Rank> sorter_;
};

}  // namespace ndevm::detail::sparse
