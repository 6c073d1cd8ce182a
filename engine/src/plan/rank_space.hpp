// Coordinates replaced by their rank among those in use on their axis. Order, and so every
// topological answer, is kept, while the scale of the coordinates drops out.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>

#include "core/access.hpp"

namespace ndevm::detail {

/// Ranks count from 1, which leaves 0 for "below everything".
using Rank = std::uint32_t;

/// Writes the rank of each value to every `step`th place of `ranks`. Returns the value of each
/// rank.
Buffer<Key> rank_values(std::span<const Key> values, Key largest, Rank* ranks, std::size_t step);

class RankSpace {
 public:
  /// Ranks the vertices of all the lists together, one list after another. The first is not empty.
  RankSpace(std::initializer_list<VertexView> lists);
  /// Ranks points given one after another.
  RankSpace(const Frame& frame, std::span<const Coord> coordinates);

  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] int dimension() const { return frame_.dimension; }
  [[nodiscard]] std::size_t size() const { return ranks_.size() / dimension(); }
  [[nodiscard]] const Rank* point(std::size_t index) const {
    return ranks_.data() + index * dimension();
  }
  [[nodiscard]] Rank top(int axis) const { return static_cast<Rank>(offsets_[axis].size() - 1); }
  /// How many steps a rank's coordinate lies above the frame's low side.
  [[nodiscard]] Key offset(int axis, Rank rank) const { return offsets_[axis][rank]; }

  /// The same for every rank.
  [[nodiscard]] std::span<const Key> offsets(int axis) const { return offsets_[axis]; }

  /// Writes a point as the frame stores it, and returns the end of what it wrote.
  Key* store(const Rank* point, Key* out) const {
    Key key = 0;
    for (int axis = 0; axis < frame_.dimension; ++axis) {
      if (frame_.packed) {
        key += offset(axis, point[axis]) * frame_.stride[axis];
      } else {
        *out++ = offset(axis, point[axis]);
      }
    }
    if (frame_.packed) *out++ = key;
    return out;
  }

  /// The frame whose coordinates are the ranks.
  [[nodiscard]] Frame lattice() const;
  /// Some of the points, in that frame.
  [[nodiscard]] VertexList on_lattice(std::size_t first, std::size_t count) const;
  /// Vertices of that frame, back in real coordinates.
  [[nodiscard]] VertexList restored(const VertexView& vertices) const;

 private:
  Frame frame_;
  Buffer<Rank> ranks_;
  std::array<Buffer<Key>, max_dimension> offsets_;
};

}  // namespace ndevm::detail
