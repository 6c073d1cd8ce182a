// Adjacency among disjoint boxes. Two that touch have one end and the other begin on some plane, so
// each plane is searched alone.
#include <algorithm>
#include <numeric>

#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/sorter.hpp"
#include "ndevm/decomposition.hpp"

namespace ndevm {
namespace detail {
namespace {

/// A box, by one of its coordinates.
struct Placed {
  Coord position;
  std::uint32_t box;
};

class NeighbourFinder {
 public:
  NeighbourFinder(const BoxList& boxes, Connectivity connectivity)
      : boxes_(boxes), connectivity_(connectivity) {}

  void search_planes(int axis) {
    const std::uint32_t count = checked_index(boxes_.size());
    Buffer<Placed> ending(count);
    Buffer<Placed> beginning(count);
    for (std::uint32_t box = 0; box < count; ++box) {
      ending[box] = {boxes_.high(box)[axis], box};
      beginning[box] = {boxes_.low(box)[axis], box};
    }
    sort(ending);
    sort(beginning);
    std::span<Placed> ends = ending;
    for (std::span<Placed> begins = beginning; !begins.empty();) {
      const Coord plane = begins[0].position;
      const std::span<Placed> above = take_up_to(begins, plane);
      std::span<Placed> below = take_up_to(ends, plane);
      if (plane != std::numeric_limits<Coord>::min()) take_up_to(below, plane - 1);
      if (!below.empty()) search_plane(below, above, axis);
    }
    searched_[axis] = true;
  }

  IndexLists neighbours() {
    Sorter<Key>().sort_by(links_, [](Key link) { return link; });
    IndexLists lists;
    Access::ends(lists).assign(boxes_.size(), 0);
    for (const Key link : links_) {
      ++Access::ends(lists)[link >> 32];
      Access::indices(lists).push_back(static_cast<std::uint32_t>(link));
    }
    std::partial_sum(Access::ends(lists).begin(), Access::ends(lists).end(),
                     Access::ends(lists).begin());
    return lists;
  }

 private:
  static std::span<Placed> take_up_to(std::span<Placed>& sorted, Coord position) {
    std::size_t count = 0;
    while (count < sorted.size() && sorted[count].position <= position) ++count;
    return std::exchange(sorted, sorted.subspan(count)).first(count);
  }

  void sort(std::span<Placed> boxes) {
    sorter_.sort_by(
        boxes, [](const Placed& box) { return static_cast<Key>(box.position) ^ (Key{1} << 63); });
  }

  /// The axis of the plane along which its boxes overlap least.
  [[nodiscard]] int sweep_axis(std::span<const Placed> boxes, int across) const {
    int best = -1;
    double least = 0;
    for (int axis = 0; axis < boxes_.dimension(); ++axis) {
      if (axis == across) continue;
      double lengths = 0;
      Coord lowest = std::numeric_limits<Coord>::max();
      Coord highest = std::numeric_limits<Coord>::min();
      for (const Placed& placed : boxes) {
        const Coord low = boxes_.low(placed.box)[axis];
        const Coord high = boxes_.high(placed.box)[axis];
        lengths += static_cast<double>(static_cast<Key>(high) - static_cast<Key>(low));
        lowest = std::min(lowest, low);
        highest = std::max(highest, high);
      }
      const double depth =
          lengths / static_cast<double>(static_cast<Key>(highest) - static_cast<Key>(lowest));
      if (best < 0 || depth < least) {
        best = axis;
        least = depth;
      }
    }
    return best;
  }

  void search_plane(std::span<Placed> below, std::span<Placed> above, int across) {
    const int axis = sweep_axis(below.size() > above.size() ? below : above, across);
    for (const std::span<Placed> side : {below, above}) {
      for (Placed& placed : side) placed.position = boxes_.low(placed.box)[axis];
      sort(side);
    }
    while (!below.empty() && !above.empty()) {
      if (below[0].position > above[0].position) std::swap(below, above);
      const std::uint32_t box = below[0].box;
      const Coord high = boxes_.high(box)[axis];
      for (const Placed& other : above) {
        if (other.position > high) break;
        if (adjacent(box, other.box, across)) {
          links_.append(std::array{Key{box} << 32 | other.box, Key{other.box} << 32 | box});
        }
      }
      below = below.subspan(1);
    }
  }

  /// Boxes that touch on several axes count for the first that is searched.
  [[nodiscard]] bool adjacent(std::uint32_t one, std::uint32_t other, int across) const {
    for (int axis = 0; axis < boxes_.dimension(); ++axis) {
      const Coord low = std::max(boxes_.low(one)[axis], boxes_.low(other)[axis]);
      const Coord high = std::min(boxes_.high(one)[axis], boxes_.high(other)[axis]);
      const bool may_touch =
          axis == across || (!searched_[axis] && connectivity_ == Connectivity::full);
      if (may_touch ? low > high : low >= high) return false;
    }
    return true;
  }

  const BoxList& boxes_;
  Connectivity connectivity_;
  std::array<bool, max_dimension> searched_{};
  Sorter<Placed> sorter_;
  Buffer<Key> links_;
};

}  // namespace
}  // namespace detail

BoxGraph box_graph(const Shape& shape, const DecompositionOptions& options,
                   Connectivity connectivity) {
  BoxGraph graph{decompose(shape, options), {}};
  detail::NeighbourFinder finder(graph.boxes, connectivity);
  // Boxes are as long as can be on the last axis of the order, so two that touch across it also
  // touch across another axis, and at no facet.
  const int last = shape.dimension() - 1;
  const AxisOrder order = options.order.value_or(AxisOrder::natural(last + 1));
  for (int position = 0; position < last; ++position) finder.search_planes(order[position]);
  graph.neighbours = finder.neighbours();
  return graph;
}

}  // namespace ndevm
