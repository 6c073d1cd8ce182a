// Between a rank space and packed points.
#pragma once

#include <algorithm>
#include <type_traits>

#include "core/sorter.hpp"
#include "drivers/packed.hpp"
#include "plan/rank_space.hpp"

namespace ndevm::detail::sparse {

/// Where an axis's rank lies in a point. It has at least two bits.
struct Field {
  int word = 0;
  int shift = 0;
  Key mask = 0;

  template <int Words>
  [[nodiscard]] Rank of(const Packed<Words>& point) const {
    return static_cast<Rank>(point.words[Words == 1 ? 0 : word] >> shift & mask);
  }
  /// The point with that rank here, and 0 on the other axes.
  template <int Words>
  [[nodiscard]] Packed<Words> holding(Key rank) const {
    Packed<Words> point;
    for (int at = 0; at < Words; ++at)
      point.words[at] = Words == 1 || at == word ? rank << shift : 0;
    return point;
  }
  template <int Words>
  [[nodiscard]] Packed<Words> replaced(const Packed<Words>& point, Rank rank) const {
    return point ^ holding<Words>(of(point) ^ rank);
  }
};

class Packing {
 public:
  explicit Packing(const RankSpace& space);

  [[nodiscard]] const RankSpace& space() const { return space_; }
  [[nodiscard]] const Field& operator[](int axis) const { return fields_[axis]; }
  /// 1, 2 or 4.
  [[nodiscard]] int words() const { return words_; }

  /// The space's points, in its order.
  template <int Words>
  [[nodiscard]] Buffer<Packed<Words>> points(int threads = 1) const;

  /// Writes points as the space's frame stores them.
  template <int Words>
  void store(Points<Words> points, Key* out) const;

  template <int Words>
  void append_stored(Points<Words> points, Buffer<Key>& words) const {
    const std::size_t size = points.size() * space_.frame().words_per_vertex();
    store<Words>(points, words.room(size));
    words.resize(words.size() + size);
  }

 private:
  const RankSpace& space_;
  std::array<Field, max_dimension> fields_;
  int words_ = 1;
};

/// Calls task(packing, words), with the number of words as a type.
template <class Task>
auto with_packing(const RankSpace& space, const Task& task) {
  const Packing packing(space);
  if (packing.words() == 1) return task(packing, std::integral_constant<int, 1>());
  if (packing.words() == 2) return task(packing, std::integral_constant<int, 2>());
  return task(packing, std::integral_constant<int, 4>());
}

template <int Words>
void sort_points(Sorter<Packed<Words>>& sorter, std::span<Packed<Words>> points);

/// Replaces `result` by the points that are in just one of two sorted lists.
template <int Words>
void merge_odd(Points<Words> left, Points<Words> right, Buffer<Packed<Words>>& result);

/// Removes from sorted points, and returns, those at the front whose rank in a field is `rank`.
template <int Words>
Points<Words> take_couplet(Points<Words>& points, Field field, Rank rank) {
  std::size_t count = 0;
  while (count < points.size() && field.of(points[count]) == rank) ++count;
  const Points<Words> couplet = points.first(count);
  points = points.subspan(count);
  return couplet;
}

/// Projects points along an axis and cancels equal pairs, which leaves a section's vertices.
template <int Words>
class Projector {
 public:
  /// Writes at most as many points as it is given, with rank 0 in the field, and returns their end.
  /// There must be room for one more.
  Packed<Words>* project(Points<Words> points, Field field, Packed<Words>* out);
  /// Whether that leaves nothing, so that the shape ends along the axis.
  bool cancels(Points<Words> points, Field field);

 private:
  Packed<Words>* cancel(Points<Words> points, Field field, Packed<Words>* out);

  Buffer<Packed<Words>> unpaired_;
  Buffer<Packed<Words>> left_over_;
  /// All zero between calls.
  Buffer<Packed<Words>> slots_;
  Buffer<std::uint32_t> visited_;
};

}  // namespace ndevm::detail::sparse
