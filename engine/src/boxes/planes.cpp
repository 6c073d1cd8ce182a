// Adjacency among disjoint boxes. Two that touch have one end and the other begin on some plane, so
// each plane is searched alone.
#include <algorithm>

#include "boxes/linked_boxes.hpp"
#include "core/checks.hpp"
#include "core/sorter.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

/// A box, by one of its coordinates.
struct Placed {
  Coord position;
  std::uint32_t box;
};

class NeighbourFinder {
 public:
  NeighbourFinder(const BoxList& boxes, Connectivity connectivity, Buffer<Key>& links)
      : boxes_(boxes), most_touching_(differing_axes(connectivity)), links_(links) {}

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
      auto other = above.begin();
      for (; other != above.end() && other->position <= high; ++other) {
        if (adjacent(box, other->box, across)) links_.push_back(link_between(box, other->box));
      }
      poll_interrupt(other - above.begin());
      below = below.subspan(1);
    }
  }

  /// Boxes that touch across several axes count for the first.
  [[nodiscard]] bool adjacent(std::uint32_t one, std::uint32_t other, int across) const {
    int touching = 0;
    for (int axis = 0; axis < boxes_.dimension(); ++axis) {
      const Coord low = std::max(boxes_.low(one)[axis], boxes_.low(other)[axis]);
      const Coord high = std::min(boxes_.high(one)[axis], boxes_.high(other)[axis]);
      if (low < high) continue;
      if (low > high || axis < across || ++touching > most_touching_) return false;
    }
    return true;
  }

  const BoxList& boxes_;
  int most_touching_;
  Buffer<Key>& links_;
  Sorter<Placed> sorter_;
};

}  // namespace

Buffer<Key> links_by_planes(const BoxList& boxes, Connectivity connectivity) {
  Buffer<Key> links;
  NeighbourFinder finder(boxes, connectivity, links);
  // Boxes are as long as can be on the last axis, so two that touch across it also touch across
  // another axis.
  for (int axis = 0; axis + 1 < boxes.dimension(); ++axis) finder.search_planes(axis);
  return links;
}

}  // namespace ndevm::detail
