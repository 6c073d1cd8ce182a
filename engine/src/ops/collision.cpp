#include "ndevm/collision.hpp"

#include <algorithm>
#include <set>

#include "bits/neighbourhoods.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/decomposition.hpp"
#include "ops/cellwise.hpp"
#include "ops/near_pairs.hpp"

namespace ndevm {
namespace detail {
namespace {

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

bool shapes_touch(const VertexView& left, const VertexView& right, const Frame& window,
                  int threads = 1) {
  if (is_box(left.size(), window.dimension) && is_box(right.size(), window.dimension)) return true;
  const std::array operands{left, right};
  Job job(operands, threads);
  job.frame = window;
  // The lowest point that two shapes share has a vertex's rank on each axis, so some patch owns it.
  std::atomic<bool> found = false;
  visit_patches(job,
                {.visit =
                     [&](Patch& patch) {
                       if (operands_touch(patch)) found = true;
                       return !found;
                     },
                 .needs = {true, true}},
                Work::contact);
  return found;
}

Frame frame_of_bounds(const Shape& shape, const Box& bounds) {
  const Frame& own = Access::frame(shape.vertices());
  return {own.dimension, bounds.low, bounds.high, own.spacing};
}

/// Tests one shape against smaller ones. Where they are many, it is cut down to what lies around
/// them, and again for each quarter of them, so that no test pays for the whole of it.
class PartnerTester {
 public:
  PartnerTester(std::span<const Shape> shapes, std::vector<ShapePair>& pairs)
      : shapes_(shapes), pairs_(pairs) {}

  void test(const Bounded& own, std::span<Bounded> partners) {
    object_ = own.object;
    const Shape& shape = shapes_[object_];
    const auto small = std::partition(partners.begin(), partners.end(), [&](const Bounded& other) {
      return 8 * shapes_[other.object].vertex_count() > shape.vertex_count();
    });
    test_each(shape, own.bounds, {partners.begin(), small});
    test_narrowing(shape, own.bounds, {small, partners.end()});
  }

 private:
  void test_each(const Shape& shape, const Box& bounds, std::span<const Bounded> partners) {
    const auto axes = static_cast<std::size_t>(shape.dimension());
    for (const Bounded& partner : partners) {
      if (!boxes_meet({bounds.low.data(), axes}, bounds.high, partner.bounds.low,
                      partner.bounds.high)) {
        continue;
      }
      const Shape& other = shapes_[partner.object];
      const Frame frame =
          contact_window(frame_of_bounds(shape, bounds), frame_of_bounds(other, partner.bounds));
      if (shapes_touch(shape.vertices(), other.vertices(), frame)) {
        pairs_.emplace_back(std::minmax(object_, partner.object));
      }
    }
  }

  /// Widens a box to the next points of the lattice.
  static Box window_around(const Frame& frame, const Box& box) {
    Box window{frame.low, frame.high};
    for (int axis = 0; axis < frame.dimension; ++axis) {
      const auto steps_to = [&](Coord value) {
        return (static_cast<Key>(value) - static_cast<Key>(frame.low[axis])) /
               frame.spacing[axis].step();
      };
      const Coord low = box.low[axis];
      const Coord high = box.high[axis];
      if (low > frame.low[axis]) {
        window.low[axis] = frame.coordinate(axis, steps_to(std::min(low - 1, frame.high[axis])));
      }
      if (high < frame.high[axis]) {
        window.high[axis] = frame.coordinate(axis, steps_to(std::max(high, frame.low[axis])) + 1);
      }
    }
    return window;
  }

  /// Holds every cell of the frame that touches a partner.
  [[nodiscard]] Shape surroundings(const Frame& frame, std::span<const Bounded> partners) const {
    BoxList windows(frame.dimension);
    for (const Bounded& partner : partners) {
      const Shape& shape = shapes_[partner.object];
      if (is_box(shape.vertex_count(), frame.dimension) ||
          !suits_box_windows(frame.dimension, shape.vertex_count())) {
        windows.add(window_around(frame, partner.bounds));
        continue;
      }
      // Parts that lie far apart have bounds that hold most of the frame.
      const BoxList boxes = decompose(shape);
      for (std::size_t box = 0; box < boxes.size(); ++box) {
        windows.add(window_around(frame, boxes[box]));
      }
    }
    return Shape::from_boxes(windows);
  }

  static std::array<std::span<Bounded>, 2> halves(std::span<Bounded> partners, int dimension) {
    const auto spread = [&](int axis) {
      const auto low = [axis](const Bounded& partner) { return partner.bounds.low[axis]; };
      const auto [least, most] = std::ranges::minmax(partners, {}, low);
      return static_cast<Key>(low(most)) - static_cast<Key>(low(least));
    };
    int widest = 0;
    for (int axis = 1; axis < dimension; ++axis)
      widest = spread(axis) > spread(widest) ? axis : widest;
    const std::size_t half = partners.size() / 2;
    std::ranges::nth_element(
        partners, partners.begin() + static_cast<std::ptrdiff_t>(half), {},
        [widest](const Bounded& partner) { return partner.bounds.low[widest]; });
    return {partners.first(half), partners.subspan(half)};
  }

  void test_narrowing(const Shape& shape, const Box& bounds, std::span<Bounded> partners) {
    if (!suits_narrowing(shape.vertex_count(), partners.size())) {
      return test_each(shape, bounds, partners);
    }
    const Shape near = combine(shape, BooleanOperation::intersect,
                               surroundings(frame_of_bounds(shape, bounds), partners));
    const std::optional<Box> near_bounds = near.bounds();
    if (!near_bounds) return;
    const bool shrank = near.vertex_count() < shape.vertex_count();
    for (const std::span<Bounded> half : halves(partners, shape.dimension())) {
      for (const std::span<Bounded> quarter : halves(half, shape.dimension())) {
        test_narrowing(shrank ? near : shape, shrank ? *near_bounds : bounds, quarter);
      }
    }
  }

  std::span<const Shape> shapes_;
  std::vector<ShapePair>& pairs_;
  std::size_t object_ = 0;
};

std::vector<ShapePair> fast_collisions(std::span<const Shape> shapes, int threads) {
  std::size_t size = 0;
  for (const Shape& shape : shapes) size += shape.vertex_count();
  threads = useful_threads(threads, size);
  std::vector<std::optional<Box>> bounds(shapes.size());
  parallel_for(threads, shapes.size(), [&](std::size_t at) { bounds[at] = shapes[at].bounds(); });
  std::vector<Bounded> objects;
  std::vector<std::size_t> places(shapes.size());
  for (std::size_t index = 0; index < shapes.size(); ++index) {
    places[index] = objects.size();
    if (const std::optional<Box>& box = bounds[index]) objects.push_back({*box, index});
  }
  const std::vector<ShapePair> near = near_pairs(shapes, objects);
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at <= near.size(); ++at) {
    if (at == 0 || at == near.size() || near[at].first != near[at - 1].first) starts.push_back(at);
  }
  std::vector<std::vector<ShapePair>> found(starts.size() - 1);
  parallel_for(threads, found.size(), [&](std::size_t group) {
    std::vector<Bounded> partners;
    for (std::size_t at = starts[group]; at < starts[group + 1]; ++at) {
      partners.push_back(objects[places[near[at].second]]);
    }
    PartnerTester(shapes, found[group]).test(objects[places[near[starts[group]].first]], partners);
  });
  std::vector<ShapePair> pairs;
  for (const std::vector<ShapePair>& some : found)
    pairs.insert(pairs.end(), some.begin(), some.end());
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
  poll_interrupt(cursors.size());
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
  const auto add = [&](const Bounded& one, const Bounded& other) {
    near.insert({one.object, other.object});
  };
  sweep_bounds(objects, add, [](std::size_t) { return true; });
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

bool touches(const Shape& left, const Shape& right, const RunOptions& options) {
  detail::check_same_dimension(left.dimension(), right.dimension());
  detail::check_threads(options.threads);
  const std::optional<Box> one = left.bounds();
  const std::optional<Box> other = right.bounds();
  return one && other && detail::boxes_meet(one->low, one->high, other->low, other->high) &&
         detail::shapes_touch(left.vertices(), right.vertices(),
                              detail::contact_window(detail::frame_of_bounds(left, *one),
                                                     detail::frame_of_bounds(right, *other)),
                              options.threads);
}

std::vector<ShapePair> collisions(std::span<const Shape> shapes, const CollisionOptions& options) {
  detail::check_threads(options.threads);
  for (const Shape& shape : shapes)
    detail::check_same_dimension(shapes[0].dimension(), shape.dimension());
  if (options.variant == CollisionVariant::fast)
    return detail::fast_collisions(shapes, options.threads);
  std::vector<BoxList> decompositions;
  for (const Shape& shape : shapes) decompositions.push_back(decompose(shape));
  return box_collisions(decompositions);
}

}  // namespace ndevm
