// The two ways of Cruz-Matías and Ayala (2017) to label a decomposition.
#include <numeric>

#include "core/checks.hpp"
#include "core/union_find.hpp"
#include "ndevm/decomposition.hpp"

namespace ndevm {
namespace detail {
namespace {

/// The first pass over an OUDB: compares each slab with the one before, at every level.
class SlabScanner {
 public:
  SlabScanner(const BoxList& boxes, Connectivity connectivity,
              std::vector<std::uint32_t>& equivalences)
      : boxes_(boxes), most_touching_(differing_axes(connectivity)), equivalences_(equivalences) {}

  struct Range {
    std::uint32_t first;
    std::uint32_t end;
  };

  void scan(Range range, int axis) {
    if (axis + 1 == boxes_.dimension()) return;
    for (Range previous{}; range.first < range.end;) {
      const Range slab = first_slab(range, axis);
      scan(slab, axis + 1);
      if (previous.end != 0 && high(previous, axis) == low(slab, axis))
        join(previous, slab, axis + 1, most_touching_ - 1);
      previous = slab;
      range.first = slab.end;
    }
  }

 private:
  [[nodiscard]] Coord low(Range range, int axis) const { return boxes_.low(range.first)[axis]; }
  [[nodiscard]] Coord high(Range range, int axis) const { return boxes_.high(range.first)[axis]; }

  [[nodiscard]] Range first_slab(Range range, int axis) const {
    std::uint32_t end = range.first + 1;
    while (end < range.end && boxes_.low(end)[axis] == low(range, axis)) ++end;
    return {range.first, end};
  }

  /// Both ranges meet on the axes before `axis`, and may merely touch on `spare` more.
  void join(Range earlier, Range later, int axis, int spare) {
    if (axis == boxes_.dimension()) return unite(equivalences_.data(), later.first, earlier.first);
    const auto apart = [spare](Coord end, Coord start) {
      return spare > 0 ? end < start : end <= start;
    };
    while (later.first < later.end) {
      const Range slab = first_slab(later, axis);
      while (earlier.first < earlier.end && apart(high(earlier, axis), low(slab, axis)))
        ++earlier.first;
      for (Range rest = earlier;
           rest.first < rest.end && !apart(high(slab, axis), low(rest, axis));) {
        const Range other = first_slab(rest, axis);
        const bool touching =
            high(other, axis) == low(slab, axis) || high(slab, axis) == low(other, axis);
        join(other, slab, axis + 1, spare - (touching ? 1 : 0));
        rest.first = other.end;
      }
      later.first = slab.end;
    }
  }

  const BoxList& boxes_;
  int most_touching_;
  std::vector<std::uint32_t>& equivalences_;
};

}  // namespace
}  // namespace detail

BoxLabels label_oudb(const BoxList& boxes, Connectivity connectivity) {
  const std::uint32_t count = detail::checked_index(boxes.size());
  BoxLabels found{std::vector<std::uint32_t>(count)};
  std::iota(found.labels.begin(), found.labels.end(), 0);
  detail::SlabScanner(boxes, connectivity, found.labels).scan({0, count}, 0);
  found.component_count = detail::number_sets(found.labels);
  return found;
}

BoxLabels label_graph(const BoxGraph& graph) {
  constexpr std::uint32_t unlabelled = ~std::uint32_t{0};
  BoxLabels found{std::vector<std::uint32_t>(graph.neighbours.size(), unlabelled)};
  detail::Buffer<std::uint32_t> queue(found.labels.size() + 1);
  for (std::uint32_t start = 0; start < found.labels.size(); ++start) {
    if (found.labels[start] != unlabelled) continue;
    const auto label = static_cast<std::uint32_t>(found.component_count++);
    found.labels[start] = label;
    std::uint32_t* end = queue.data();
    *end++ = start;
    for (const std::uint32_t* next = queue.data(); next != end; ++next) {
      for (const std::uint32_t neighbour : graph.neighbours[*next]) {
        // Always written and only sometimes kept, since a branch here would often mispredict.
        *end = neighbour;
        end += std::exchange(found.labels.at(neighbour), label) == unlabelled ? 1 : 0;
      }
    }
  }
  return found;
}

}  // namespace ndevm
