// Points in rank space. Their width is fixed at compile time, so that a copy or a comparison is one
// or two vector operations; lanes past the dimension are zero.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <type_traits>

#include "core/sorter.hpp"
#include "plan/rank_space.hpp"

namespace ndevm::detail::sparse {

template <int Width>
using Ranks = std::array<Rank, Width>;

template <int Width>
using Points = std::span<const Ranks<Width>>;

/// Calls task(width), with the width as a type.
template <class Task>
auto with_width(int dimension, const Task& task) {
  return dimension <= 4 ? task(std::integral_constant<int, 4>())
                        : task(std::integral_constant<int, 8>());
}

template <int Width>
Ranks<Width> point_at(const RankSpace& space, std::size_t index) {
  Ranks<Width> point{};
  for (int axis = 0; axis < Width; ++axis) {
    if (axis < space.dimension()) point[axis] = space.point(index)[axis];
  }
  return point;
}

template <int Width>
Buffer<Ranks<Width>> points_of(const RankSpace& space) {
  Buffer<Ranks<Width>> points(space.size());
  for (std::size_t index = 0; index < points.size(); ++index) {
    points[index] = point_at<Width>(space, index);
  }
  return points;
}

template <int Width>
void append_stored(const RankSpace& space, Points<Width> points, Buffer<Key>& words) {
  Key* out = words.room(points.size() * space.frame().words_per_vertex());
  for (const Ranks<Width>& point : points) out = space.store(point.data(), out);
  words.end_at(out);
}

template <int Width>
VertexList stored(const RankSpace& space, Points<Width> points) {
  Buffer<Key> words;
  append_stored<Width>(space, points, words);
  return Access::list(space.frame(), std::move(words));
}

/// The field of a point that a Sorter sorts by.
inline constexpr auto rank_on_axis = [](const auto& point, int axis) { return point[axis]; };

/// Removes from sorted points, and returns, those at the front whose coordinate is `rank`.
template <int Width>
Points<Width> take_couplet(Points<Width>& points, int axis, Rank rank) {
  std::size_t count = 0;
  while (count < points.size() && points[count][axis] == rank) ++count;
  const Points<Width> couplet = points.first(count);
  points = points.subspan(count);
  return couplet;
}

/// std::swap goes through an array one lane at a time.
template <class Item>
void exchange_whole(Item& one, Item& other) {
  const Item held = one;
  one = other;
  other = held;
}

/// Moves the items that satisfy `is_first` to the front without a branch, and counts them.
template <class Item, class IsFirst>
std::size_t partition(std::span<Item> items, const IsFirst& is_first) {
  std::size_t count = 0;
  for (Item& place : items) {
    const bool first = is_first(place);
    exchange_whole(place, items[count]);
    count += static_cast<std::size_t>(first);
  }
  return count;
}

/// Projects points along an axis and cancels equal pairs, which leaves a section's vertices.
template <int Width>
class Projector {
 public:
  /// Writes at most as many points as it is given, with 0 on `axis`, and returns their end.
  Ranks<Width>* project(Points<Width> points, int axis, Ranks<Width>* out) {
    const int bits = static_cast<int>(std::bit_width(points.size())) + 1;
    const std::size_t mask = (std::size_t{1} << bits) - 1;
    slots_.assign(mask + 1, 0);
    odd_.assign(points.size(), 0);
    std::uint32_t* const slots = slots_.data();
    std::uint32_t* const odd = odd_.data();

    Ranks<Width> lanes{};
    lanes.fill(~Rank{0});
    lanes[axis] = 0;
    const auto keep = std::bit_cast<Words>(lanes);
    std::uint32_t count = 0;
    for (const Ranks<Width>& point : points) {
      auto words = std::bit_cast<Words>(point);
      Key hash = 0;
      for (std::size_t word = 0; word < words.size(); ++word) {
        words[word] &= keep[word];
        hash += words[word] * multipliers[word];
      }
      std::memcpy(out + count, &words, sizeof words);
      // A vacant slot is read as pointing at the new point itself, so only a clash branches.
      std::uint32_t id = 0;
      std::size_t place = ((hash ^ (hash >> 32)) * multipliers[0]) >> (64 - bits);
      for (;; place = (place + 1) & mask) {
        id = std::min(slots[place] - 1, count);
        if (same(out[id], words)) [[likely]] {
          break;
        }
      }
      slots[place] = id + 1;
      odd[id] ^= 1;
      count += static_cast<std::uint32_t>(id == count);
    }

    Ranks<Width>* kept = out;
    for (std::uint32_t id = 0; id < count; ++id) {
      *kept = out[id];
      kept += odd[id];
    }
    return kept;
  }

 private:
  using Words = std::array<Key, Width / 2>;
  static constexpr std::array<Key, 4> multipliers{0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93,
                                                  0xBF58476D1CE4E5B9, 0x94D049BB133111EB};

  static bool same(const Ranks<Width>& point, const Words& words) {
    const auto own = std::bit_cast<Words>(point);
    Key difference = 0;
    for (std::size_t word = 0; word < words.size(); ++word) difference |= own[word] ^ words[word];
    return difference == 0;
  }

  Buffer<std::uint32_t> slots_;
  Buffer<std::uint32_t> odd_;
};

}  // namespace ndevm::detail::sparse
