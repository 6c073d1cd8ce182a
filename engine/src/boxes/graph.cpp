// Adjacency among disjoint boxes. Two that touch have one end and the other begin on some plane, so
// each plane is searched alone.
#include <algorithm>
#include <numeric>

#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/shares.hpp"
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
  /// Two boxes that touch across several axes count for the first of them in `order`.
  NeighbourFinder(const BoxList& boxes, Connectivity connectivity, const AxisOrder& order)
      : boxes_(boxes), most_touching_(differing_axes(connectivity)), turn_(order.inverse()) {}

  /// The pairs that meet on the planes from `first` to `last` across an axis.
  Buffer<Key> search_planes(int axis, Coord first, Coord last) {
    const std::uint32_t count = checked_index(boxes_.size());
    Buffer<Placed> ending;
    Buffer<Placed> beginning;
    const auto add = [&](Buffer<Placed>& side, Coord position, std::uint32_t box) {
      if (position >= first && position <= last) side.push_back({position, box});
    };
    ending.reserve(count);
    beginning.reserve(count);
    for (std::uint32_t box = 0; box < count; ++box) {
      add(ending, boxes_.high(box)[axis], box);
      add(beginning, boxes_.low(box)[axis], box);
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
    return std::move(links_);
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
        if (adjacent(box, other.box, across)) links_.push_back(Key{box} << 32 | other.box);
      }
      below = below.subspan(1);
    }
  }

  [[nodiscard]] bool adjacent(std::uint32_t one, std::uint32_t other, int across) const {
    int touching = 0;
    for (int axis = 0; axis < boxes_.dimension(); ++axis) {
      const Coord low = std::max(boxes_.low(one)[axis], boxes_.low(other)[axis]);
      const Coord high = std::min(boxes_.high(one)[axis], boxes_.high(other)[axis]);
      if (low < high) continue;
      if (low > high || turn_[axis] < turn_[across] || ++touching > most_touching_) return false;
    }
    return true;
  }

  const BoxList& boxes_;
  int most_touching_;
  AxisOrder turn_;
  Sorter<Placed> sorter_;
  Buffer<Key> links_;
};

/// Where each of so many ranges of planes starts, with like numbers of boxes in them.
std::vector<Coord> balanced_planes(const BoxList& boxes, int axis, int parts) {
  constexpr std::size_t samples_each = 64;
  std::vector<Coord> sample(parts == 1 ? 0 : samples_each * parts);
  for (std::size_t index = 0; index < sample.size(); ++index) {
    sample[index] = boxes.low(boxes.size() * index / sample.size())[axis];
  }
  std::ranges::sort(sample);
  std::vector<Coord> starts{std::numeric_limits<Coord>::min()};
  for (std::size_t index = samples_each; index < sample.size(); index += samples_each) {
    if (sample[index] > starts.back()) starts.push_back(sample[index]);
  }
  return starts;
}

/// Each link is two box numbers in one word. Counting sorts them into lists, and a second pass from
/// list to list leaves each in rising order.
IndexLists lists_of_links(std::span<const Buffer<Key>> links, std::size_t boxes) {
  const auto for_both_ends = [&](const auto& visit) {
    for (const Buffer<Key>& part : links) {
      for (const Key link : part) {
        visit(static_cast<std::uint32_t>(link), static_cast<std::uint32_t>(link >> 32));
        visit(static_cast<std::uint32_t>(link >> 32), static_cast<std::uint32_t>(link));
      }
    }
  };
  Buffer<std::size_t> places(boxes, 0);
  for_both_ends([&](std::uint32_t box, std::uint32_t) { ++places[box]; });
  std::size_t total = 0;
  for (std::size_t& place : places) total += std::exchange(place, total);
  IndexLists lists;
  Buffer<std::size_t>& ends = Access::ends(lists) = places;
  Buffer<Key> by_box(total);
  for_both_ends([&](std::uint32_t box, std::uint32_t other) {
    by_box[places[box]++] = Key{box} << 32 | other;
  });
  Buffer<std::uint32_t>& indices = Access::indices(lists);
  indices.resize(total);
  for (const Key link : by_box) {
    indices[ends[static_cast<std::uint32_t>(link)]++] = static_cast<std::uint32_t>(link >> 32);
  }
  return lists;
}

}  // namespace
}  // namespace detail

BoxGraph box_graph(const Shape& shape, const DecompositionOptions& options,
                   Connectivity connectivity) {
  BoxGraph graph{decompose(shape, options), {}};
  // Boxes are as long as can be on the last axis of the order, so two that touch across it also
  // touch across another axis, and at no facet.
  const int last = shape.dimension() - 1;
  const AxisOrder order = options.order.value_or(AxisOrder::natural(last + 1));
  const int threads = detail::parts_for(graph.boxes.size(), 2048, options.threads);
  std::vector<detail::Buffer<detail::Key>> links(last * threads);
  detail::parallel_for(threads, links.size(), [&](std::size_t task) {
    const int axis = order[static_cast<int>(task / threads)];
    const std::vector<Coord> starts = detail::balanced_planes(graph.boxes, axis, threads);
    const std::size_t part = task % threads;
    if (part >= starts.size()) return;
    const Coord stop =
        part + 1 < starts.size() ? starts[part + 1] - 1 : std::numeric_limits<Coord>::max();
    links[task] = detail::NeighbourFinder(graph.boxes, connectivity, order)
                      .search_planes(axis, starts[part], stop);
  });
  graph.neighbours = detail::lists_of_links(links, graph.boxes.size());
  return graph;
}

}  // namespace ndevm
