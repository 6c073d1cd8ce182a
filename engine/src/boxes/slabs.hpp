// A sweep over the sections of a shape. The shape lies on the axes from `axis` on, and its vertices
// are zero on those before.
#pragma once

#include <algorithm>
#include <span>

#include "core/coding.hpp"
#include "ndevm/detail/buffer.hpp"

namespace ndevm::detail {

/// Keeps its memory between sweeps.
template <class Coding>
class SlabSweep {
 public:
  using Vertex = typename Coding::Vertex;
  using Vertices = std::span<const Vertex>;

  /// Calls visit(from, to, section) between each two couplets, until it returns false.
  template <class Visit>
  bool run(const Coding& coding, Vertices shape, int axis, const Visit& visit) {
    section_.clear();
    if (shape.empty()) return true;
    for (Key from = coding.leading(shape[0], axis); true;) {
      if (from == ~Key{0}) return true;
      const Vertex next = coding.on_axis(axis, from + 1);
      if (shape.back() < next) return true;
      shape = flip_couplet(shape, coding.on_axis(axis, from), next);
      const Key to = coding.leading(shape[0], axis);
      if (!visit(std::exchange(from, to), to, Vertices(section_))) return false;
    }
  }

 private:
  /// XORs the section with the vertices under `next`, less `base`, and returns the others. There
  /// are some, so the loops need no other bound.
  Vertices flip_couplet(Vertices shape, const Vertex& base, const Vertex& next) {
    merged_.clear();
    Vertex* out = merged_.room(section_.size() + shape.size());
    const Vertex* old = section_.data();
    const Vertex* const old_end = section_.end();
    const Vertex* fresh = shape.data();
    while (old != old_end && *fresh < next) {
      const Vertex one = *old;
      const Vertex other = Coding::subtract(*fresh, base);
      // Steps are sums rather than branches, which would mostly mispredict.
      *out = std::min(one, other);
      out += static_cast<std::size_t>(one != other);
      old += static_cast<std::size_t>(!(other < one));
      fresh += static_cast<std::size_t>(!(one < other));
    }
    for (; *fresh < next; ++fresh) *out++ = Coding::subtract(*fresh, base);
    merged_.end_at(std::copy(old, old_end, out));
    section_.swap(merged_);
    return shape.subspan(fresh - shape.data());
  }

  Buffer<Vertex> section_;
  Buffer<Vertex> merged_;
};

}  // namespace ndevm::detail
