// The first phase of collision: which pairs of many shapes are worth a test.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ndevm/collision.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {

/// Boxes are closed, so one shared point is enough.
inline bool boxes_meet(std::span<const Coord> low, std::span<const Coord> high,
                       std::span<const Coord> other_low, std::span<const Coord> other_high) {
  for (std::size_t axis = 0; axis < low.size(); ++axis) {
    if (low[axis] > other_high[axis] || other_low[axis] > high[axis]) return false;
  }
  return true;
}

/// A shape's number, with a box around it.
struct Bounded {
  Box bounds;
  std::size_t object;
};

/// Sweep and prune. Sorts the objects, and calls visit(one, other) for those whose boxes meet.
/// After each object it gives up, and returns false, unless goes_on(pairs compared so far).
template <class Visit, class GoesOn>
bool sweep_bounds(std::span<Bounded> objects, const Visit& visit, const GoesOn& goes_on) {
  std::ranges::sort(objects, {}, &Bounded::bounds);
  std::size_t compared = 0;
  for (auto one = objects.begin(); one != objects.end(); ++one) {
    const Box& box = one->bounds;
    auto other = one + 1;
    for (; other != objects.end() && other->bounds.low[0] <= box.high[0]; ++other) {
      if (boxes_meet(box.low, box.high, other->bounds.low, other->bounds.high)) visit(*one, *other);
    }
    poll_interrupt(other - one);
    if (!goes_on(compared += other - one)) return false;
  }
  return true;
}

/// Every pair of `objects` whose shapes touch, and some others whose bounds meet. Each comes once,
/// with the shape of more vertices first, and they are sorted.
std::vector<ShapePair> near_pairs(std::span<const Shape> shapes, std::span<const Bounded> objects);

}  // namespace ndevm::detail
