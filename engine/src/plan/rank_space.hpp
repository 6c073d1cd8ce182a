// Coordinates replaced by their rank among those in use on their axis. Order, and so every
// topological answer, is kept, while the scale of the coordinates drops out.
#pragma once

#include <array>
#include <cstdint>

#include "core/access.hpp"

namespace ndevm::detail {

/// Ranks count from 1, which leaves 0 for "below everything".
using Rank = std::uint32_t;

/// Writes the rank of each value, of which none is above `largest`. Returns the value of each rank.
Buffer<Key> rank_values(std::span<const Key> values, Key largest, Rank* ranks);

/// Numbers from 1 that keep the order of values but may leave gaps. They count whole blocks of
/// 2^shift values, so the table that leads back stays in the cache. With no shift they are ranks.
struct Numbering {
  [[nodiscard]] const Key& start_of(Rank number) const { return starts[counted(number) >> shift]; }
  [[nodiscard]] Key value_of(Rank number) const {
    return start_of(number) + (counted(number) & mask());
  }

  /// A placeholder, and then the first value of each block.
  Buffer<Key> starts;
  int shift = 0;
  /// No number is above it.
  Rank top = 0;

 private:
  [[nodiscard]] Key mask() const { return (Key{1} << shift) - 1; }
  /// Moves number 1 to the start of block 1.
  [[nodiscard]] Key counted(Rank number) const { return number + mask(); }
};

/// As `rank_values`, but quicker wherever numbers up to `most` leave room for gaps.
Numbering number_values(std::span<const Key> values, Key largest, Key most, Rank* numbers);

class RankSpace {
 public:
  /// Ranks the vertices of one or two lists together, one after the other. There is at least one.
  explicit RankSpace(std::span<const VertexView> lists, int threads = 1);
  explicit RankSpace(const VertexView& list) : RankSpace(std::span(&list, 1)) {}
  /// Ranks points given one after another.
  RankSpace(const Frame& frame, std::span<const Coord> coordinates, int threads = 1);

  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] int dimension() const { return frame_.dimension; }
  [[nodiscard]] std::size_t size() const { return ranks_[0].size(); }
  [[nodiscard]] std::size_t list_count() const { return list_count_; }
  [[nodiscard]] std::size_t first_list_size() const { return first_list_size_; }
  /// Each point's rank on an axis.
  [[nodiscard]] std::span<const Rank> ranks(int axis) const { return ranks_[axis]; }
  [[nodiscard]] Rank top(int axis) const { return static_cast<Rank>(offsets_[axis].size() - 1); }
  /// How many steps a rank's coordinate lies above the frame's low side.
  [[nodiscard]] Key offset(int axis, Rank rank) const { return offsets_[axis][rank]; }
  /// The same for every rank.
  [[nodiscard]] std::span<const Key> offsets(int axis) const { return offsets_[axis]; }

  /// The frame whose coordinates are the ranks.
  [[nodiscard]] Frame lattice() const;
  /// The first or the second list in that frame, which must be packed.
  [[nodiscard]] VertexList on_lattice(std::size_t list) const;
  /// Vertices of that frame, back in real coordinates.
  [[nodiscard]] VertexList restored(const VertexView& vertices) const;

 private:
  void rank_axis(int axis, std::span<const Key> values);

  Frame frame_;
  std::size_t list_count_ = 1;
  std::size_t first_list_size_;
  std::array<Buffer<Rank>, max_dimension> ranks_;
  std::array<Buffer<Key>, max_dimension> offsets_;
};

}  // namespace ndevm::detail
