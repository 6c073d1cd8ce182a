// A sweep over the sections of a shape. The shape lies on the axes from `axis` on, and its vertices
// are zero on those before.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>
#include <utility>

#include "core/coding.hpp"
#include "ndevm/detail/buffer.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {

/// Above every packed vertex, and low enough that the sign of a difference compares with it.
inline constexpr Key past_all_keys = ~Key{0} >> 1;

/// Keeps its memory between sweeps.
template <class Coding>
class SlabSweep {
 public:
  using Vertex = typename Coding::Vertex;
  using Vertices = std::span<const Vertex>;

  /// Calls visit(from, to, section) between each two couplets, until it returns false. A packed
  /// section is followed by `past_all_keys` twice.
  template <class Visit>
  bool run(const Coding& coding, Vertices shape, int axis, const Visit& visit) {
    section_.clear();
    if constexpr (packed) *section_.room(1) = past_all_keys;
    if (shape.empty()) return true;
    for (Key from = coding.leading(shape[0], axis); true;) {
      if (from == ~Key{0}) return true;
      const Vertex next = coding.on_axis(axis, from + 1);
      if (shape.back() < next) return true;
      poll_interrupt(section_.size());
      shape = flip_couplet(shape, coding.on_axis(axis, from), next);
      const Key to = coding.leading(shape[0], axis);
      if (!visit(std::exchange(from, to), to, Vertices(section_))) return false;
    }
  }

 private:
  static constexpr bool packed = std::is_same_v<Vertex, Key>;

  /// XORs the section with the vertices under `next`, less `base`, and returns the others. There
  /// are some, so the loops need no other bound.
  Vertices flip_couplet(Vertices shape, const Vertex& base, const Vertex& next) {
    merged_.clear();
    merged_.room(section_.size() + shape.size() + 2);
    const Vertex* rest = nullptr;
    if constexpr (packed) {
      const bool small_change =
          section_.size() >= 32 && shape[std::min(section_.size() / 8, shape.size() - 1)] >= next;
      rest = small_change ? merge_in_stretches(shape.data(), base, next)
                          : merge_without_branches(shape.data(), base, next);
      std::fill_n(merged_.room(2), 2, past_all_keys);
    } else {
      rest = merge_in_stretches(shape.data(), base, next);
    }
    section_.swap(merged_);
    return shape.subspan(rest - shape.data());
  }

  const Vertex* merge_in_stretches(const Vertex* fresh, const Vertex base, const Vertex next) {
    const Vertex* old = section_.data();
    const Vertex* const old_end = section_.end();
    Vertex* out = merged_.data();
    for (; *fresh < next; ++fresh) {
      const Vertex other = Coding::subtract(*fresh, base);
      while (old != old_end && *old < other) *out++ = *old++;
      if (old != old_end && *old == other) {
        ++old;
      } else {
        *out++ = other;
      }
    }
    merged_.end_at(std::copy(old, old_end, out));
    return fresh;
  }

  /// Only the loop's end can mispredict: the sign bits of the differences stand for comparisons.
  const Key* merge_without_branches(const Key* fresh, Key base, Key next) {
    const Key* old = section_.data();
    Key* out = merged_.data();
    while (true) {
      const Key one = *old;
      const Key other = *fresh - base;
      const Key one_lower = (one - other) >> 63;
      const Key other_lower = (other - one) >> 63;
      const Key least = other + ((one - other) & -one_lower);
      if (least >= next - base) break;
      *out = least;
      out += one_lower + other_lower;
      old += 1 - other_lower;
      fresh += 1 - one_lower;
    }
    merged_.end_at(out);
    return fresh;
  }

  Buffer<Vertex> section_;
  Buffer<Vertex> merged_;
};

}  // namespace ndevm::detail
