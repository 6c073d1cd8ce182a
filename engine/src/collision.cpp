#include "ndevm/collision.hpp"

#include <algorithm>
#include <set>

#include "core/checks.hpp"
#include "core/paths.hpp"
#include "core/storage.hpp"
#include "dense/dense.hpp"
#include "ndevm/decomposition.hpp"
#include "sparse/sparse.hpp"

namespace ndevm {
namespace detail {
namespace {

bool boxes_meet(std::span<const Coord> low, std::span<const Coord> high,
                std::span<const Coord> other_low, std::span<const Coord> other_high) {
  for (std::size_t axis = 0; axis < low.size(); ++axis) {
    if (low[axis] > other_high[axis] || other_low[axis] > high[axis]) return false;
  }
  return true;
}

struct Bounded {
  Box bounds;
  std::size_t object;
};

/// Sweep and prune: calls visit(one, other) for the objects whose bounding boxes meet.
template <class Visit>
void for_each_near_pair(std::vector<Bounded> objects, const Visit& visit) {
  std::ranges::sort(objects, {}, &Bounded::bounds);
  for (auto one = objects.begin(); one != objects.end(); ++one) {
    const Box& box = one->bounds;
    for (auto other = one + 1; other != objects.end() && other->bounds.low[0] <= box.high[0];
         ++other) {
      if (boxes_meet(box.low, box.high, other->bounds.low, other->bounds.high)) visit(*one, *other);
    }
  }
}

/// Where two frames overlap, and one step around, which holds every cell beside a shared point.
Frame contact_window(const Frame& first, const Frame& second) {
  const Frame joint = joint_frame(first, second);
  Point low{};
  Point high{};
  for (int axis = 0; axis < joint.dimension; ++axis) {
    const Key from = joint.offset(axis, std::max(first.low[axis], second.low[axis]));
    const Coord to = std::min(first.high[axis], second.high[axis]);
    low[axis] = joint.coordinate(axis, from == 0 ? 0 : from - 1);
    high[axis] = to == joint.high[axis] ? to : joint.coordinate(axis, joint.offset(axis, to) + 1);
  }
  return {joint.dimension, low, high, joint.spacing};
}

bool shapes_touch(const VertexView& left, const VertexView& right, const Frame& frame) {
  if (is_box(left.size(), frame.dimension) && is_box(right.size(), frame.dimension)) return true;
  if (suits_dense(frame, left.size() + right.size())) return dense::touch(left, right, frame);
  return sparse::touch(RankSpace{left, right}, left.size());
}

std::vector<ShapePair> fast_collisions(std::span<const Shape> shapes) {
  std::vector<Bounded> objects;
  for (std::size_t index = 0; index < shapes.size(); ++index) {
    if (const std::optional<Box> bounds = shapes[index].bounds())
      objects.push_back({*bounds, index});
  }
  const auto tight_frame = [&](const Bounded& bounded) {
    const Frame& own = Access::frame(shapes[bounded.object].vertices());
    return Frame(own.dimension, bounded.bounds.low, bounded.bounds.high, own.spacing);
  };
  std::vector<ShapePair> pairs;
  for_each_near_pair(std::move(objects), [&](const Bounded& one, const Bounded& other) {
    const Frame frame = contact_window(tight_frame(one), tight_frame(other));
    if (shapes_touch(shapes[one.object].vertices(), shapes[other.object].vertices(), frame)) {
      pairs.emplace_back(std::minmax(one.object, other.object));
    }
  });
  std::ranges::sort(pairs);
  return pairs;
}

/// An object's current box, the paper's beta_i. The object is active while it has one.
struct Cursor {
  const BoxList* boxes;
  std::size_t object;
  std::size_t box;
  std::size_t count;
};

/// Algorithm 7.
void test_collision(std::span<const Cursor> cursors, const Cursor& own,
                    std::set<ShapePair>& pairs) {
  const std::span<const Coord> low = own.boxes->low(own.box);
  const std::span<const Coord> high = own.boxes->high(own.box);
  for (const Cursor& other : cursors) {
    if (other.object == own.object) continue;
    for (std::size_t box = other.box; box < other.count && other.boxes->low(box)[0] <= high[0];
         ++box) {
      if (boxes_meet(low, high, other.boxes->low(box), other.boxes->high(box))) {
        pairs.insert(std::minmax(own.object, other.object));
        break;
      }
    }
  }
}

/// The objects whose bounding box meets another's.
std::vector<Cursor> potential_colliders(std::span<const BoxList> decompositions) {
  std::vector<Bounded> objects;
  for (std::size_t index = 0; index < decompositions.size(); ++index) {
    const BoxList& boxes = decompositions[index];
    check_same_dimension(decompositions[0].dimension(), boxes.dimension());
    const Frame frame = frame_around(boxes.dimension(), boxes.coordinates());
    if (!boxes.empty()) objects.push_back({{frame.low, frame.high}, index});
  }
  std::set<std::size_t> near;
  for_each_near_pair(std::move(objects), [&](const Bounded& one, const Bounded& other) {
    near.insert({one.object, other.object});
  });
  std::vector<Cursor> cursors;
  cursors.reserve(near.size());
  for (const std::size_t index : near) {
    cursors.push_back({&decompositions[index], index, 0, decompositions[index].size()});
  }
  return cursors;
}

}  // namespace
}  // namespace detail

// Algorithm 6.
std::vector<ShapePair> box_collisions(std::span<const BoxList> decompositions) {
  std::vector<detail::Cursor> cursors = detail::potential_colliders(decompositions);
  std::set<ShapePair> pairs;
  for (const detail::Cursor& cursor : cursors) detail::test_collision(cursors, cursor, pairs);
  while (!cursors.empty()) {
    const auto lowest = std::ranges::min_element(
        cursors, std::ranges::lexicographical_compare,
        [](const detail::Cursor& cursor) { return cursor.boxes->low(cursor.box); });
    if (++lowest->box < lowest->count) {
      detail::test_collision(cursors, *lowest, pairs);
    } else {
      cursors.erase(lowest);
    }
  }
  return {pairs.begin(), pairs.end()};
}

std::vector<ShapePair> collisions(std::span<const Shape> shapes, CollisionVariant variant) {
  for (const Shape& shape : shapes)
    detail::check_same_dimension(shapes[0].dimension(), shape.dimension());
  if (variant == CollisionVariant::fast) return detail::fast_collisions(shapes);
  std::vector<BoxList> decompositions;
  for (const Shape& shape : shapes) decompositions.push_back(decompose(shape));
  return box_collisions(decompositions);
}

}  // namespace ndevm
