// The walk down a k-d partition, and the two kinds of contents that it carries. Each cut halves the
// ranks of an axis, so the depth is logarithmic whatever the input.
#pragma once

#include "core/dispatch.hpp"
#include "drivers/sparse/plane_sweep.hpp"
#include "drivers/sparse/regions.hpp"
#include "ndevm/interrupt.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail::sparse {

/// A region's contents lie on top of a stack, above those of the lower sides still to be visited.
struct StackMark {
  std::size_t first;
  std::size_t lower_end;
};

/// Moves the points under the cut to the front, and copies the others to `upper`, which has room
/// for all. Each is written to both, and only the right side advances. Returns how many are under
/// it.
template <int Words>
std::size_t split_points(std::span<Packed<Words>> points, Cut cut, Packed<Words>* upper) {
  Packed<Words>* lower = points.data();
  for (const Packed<Words> point : points) {
    const auto is_lower = static_cast<std::size_t>(cut.field.of(point) < cut.rank);
    *lower = point;
    *upper = point;
    lower += is_lower;
    upper += 1 - is_lower;
  }
  return static_cast<std::size_t>(lower - points.data());
}

template <int Words>
class VertexStack {
 public:
  void reset(Points<Words> vertices, Points<Words> more = {}) {
    first_ = 0;
    points_.clear();
    points_.reserve((vertices.size() + more.size()) * 2 + 1);
    points_.append(vertices);
    points_.append(more);
  }

  [[nodiscard]] Points<Words> top() const { return std::span(points_).subspan(first_); }

  StackMark enter_upper(Cut cut) {
    const std::size_t size = top().size();
    Packed<Words>* const spare = points_.room(size + 1);
    Packed<Words>* const own = points_.data() + first_;
    const std::size_t lower = vectorised<split_points<Words>>(std::span(own, size), cut, spare);
    std::copy_n(spare, size - lower, own + lower);
    points_.end_at(projector_.project({own, lower}, cut.field, spare));
    const StackMark mark{first_, first_ + lower};
    first_ = mark.lower_end;
    return mark;
  }

  void enter_lower(StackMark mark) {
    first_ = mark.first;
    points_.resize(mark.lower_end);
  }

  /// For the sweep of an axis. No axis is swept twice on the way to a leaf.
  PlaneSweep<Words>& sweep(int axis) {
    if (sweeps_.empty()) sweeps_.resize(max_dimension);
    return sweeps_[axis];
  }
  Projector<Words>& projector() { return projector_; }

  /// Replaces the top by what the sweep's plane has in a window.
  void enter_plane(const Packing& packing, int axis, const RankWindow<Words>& window,
                   StackMark mark) {
    enter_lower(mark);
    sweep(axis).append_cropped(packing, window, projector_, points_);
  }
  /// Hands the top to the sweep, and marks its place.
  StackMark start_sweep(int axis, Field field) {
    sweep(axis).start(top(), field);
    return {first_, first_};
  }

 private:
  std::vector<PlaneSweep<Words>> sweeps_;
  Buffer<Packed<Words>> points_;
  std::size_t first_ = 0;
  Projector<Words> projector_;
};

/// Boxes, each as its low and its high corner. A high rank of 0 means past the region's end.
template <int Words>
class BoxStack {
 public:
  explicit BoxStack(Buffer<Packed<Words>> corners) : corners_(std::move(corners)) {}

  [[nodiscard]] Points<Words> top() const { return std::span(corners_).subspan(first_); }

  StackMark enter_upper(Cut cut) {
    const std::size_t size = top().size();
    Packed<Words>* const spare = corners_.room(size + 2);
    Packed<Words>* const own = corners_.data() + first_;
    Packed<Words>* lower = own;
    Packed<Words>* upper = spare;
    for (std::size_t at = 0; at < size; at += 2) {
      const Packed<Words> low = own[at];
      const Packed<Words> high = own[at + 1];
      const Rank from = cut.field.of(low);
      const Rank to = cut.field.of(high);
      const bool starts_under = from < cut.rank;
      // Less one, a high rank of 0 wraps round to the largest.
      const bool ends_above = to - 1 >= cut.rank - 1;
      lower[0] = low;
      lower[1] = high ^ cut.field.holding<Words>(to).only_if(ends_above);
      upper[0] = low ^ cut.field.holding<Words>(from).only_if(starts_under);
      upper[1] = high;
      lower += 2 * static_cast<std::size_t>(starts_under);
      upper += 2 * static_cast<std::size_t>(ends_above);
    }
    std::memmove(lower, spare, (upper - spare) * sizeof *spare);
    corners_.end_at(lower + (upper - spare));
    const StackMark mark{first_, first_ + static_cast<std::size_t>(lower - own)};
    first_ = mark.lower_end;
    return mark;
  }

  void enter_lower(StackMark mark) {
    first_ = mark.first;
    corners_.resize(mark.lower_end);
  }

  /// Lets `thin` rearrange the top, and keeps as many corners as it returns.
  void thin_top(const auto& thin) {
    corners_.resize(first_ + thin(std::span(corners_).subspan(first_)));
  }

 private:
  Buffer<Packed<Words>> corners_;
  std::size_t first_ = 0;
};

/// What a visitor of leaves need not define itself.
struct LeafVisitor {
  /// Whether the region's contents show that it has nothing to add.
  [[nodiscard]] static bool skips() { return false; }
  /// May drop contents that add nothing to a region, before it is narrowed.
  static void thin(Region& /*region*/) {}
  /// Whether a region without a rank on some axis has to be visited.
  static constexpr bool needs_prisms = false;
  static LeafKind leaf_kind(int axes) { return {0, most_leaf_tiles(axes)}; }
  /// A visitor may keep a stack of its own. These split its top at a cut, and return the new top.
  static std::size_t enter_upper(Cut /*cut*/, std::size_t /*top*/) { return 0; }
  static std::size_t enter_lower(Cut /*cut*/, std::size_t /*top*/) { return 0; }
};

/// Calls visitor.visit(region, top) for each leaf, upper sides first.
template <int Words, class Stack, std::size_t Count, class Visitor>
void descend(Regions& regions, const Region& region, std::array<Stack, Count>& stacks,
             Visitor& visitor, std::size_t top = 0);

/// Descends into each plane of an axis. Points off the plane's facets belong to no leaf.
template <int Words, std::size_t Count, class Visitor>
void sweep_planes(Regions& regions, const Region& region, int axis,
                  std::array<VertexStack<Words>, Count>& stacks, Visitor& visitor) {
  const Field field = regions.packing()[axis];
  std::array<StackMark, Count> marks{};
  for (std::size_t at = 0; at < Count; ++at) marks[at] = stacks[at].start_sweep(axis, field);
  for (std::uint32_t plane = 0; plane < region.count[axis]; ++plane) {
    poll_interrupt(256);
    const Rank rank = regions.ranks(region, axis)[plane];
    std::array<Points<Words>, Count> couplets;
    for (std::size_t at = 0; at < Count; ++at) {
      stacks[at].sweep(axis).move_to(rank, stacks[at].projector());
      couplets[at] = stacks[at].sweep(axis).couplet();
    }
    if (std::ranges::all_of(couplets, &Points<Words>::empty)) continue;
    const RankWindow<Words> window =
        window_of_facets<Words>(regions, region, axis, couplets, stacks[0].projector());
    for (std::size_t at = 0; at < Count; ++at) {
      stacks[at].enter_plane(regions.packing(), axis, window, marks[at]);
    }
    if (visitor.skips()) continue;
    Region child = region;
    child.list[axis] += plane;
    child.count[axis] = 1;
    for (const VertexStack<Words>& stack : stacks) regions.note<Words>(stack.top());
    regions.narrow(child);
    descend<Words>(regions, child, stacks, visitor, visitor.enter_upper({axis, rank, field}, 0));
  }
}

template <int Words, class Stack, std::size_t Count, class Visitor>
void descend(Regions& regions, const Region& region, std::array<Stack, Count>& stacks,
             Visitor& visitor, std::size_t top) {
  poll_interrupt(stacks[0].top().size() + 256);
  if (!Visitor::needs_prisms && regions.is_prism(region)) return;
  const LeafKind kind = visitor.leaf_kind(regions.axis_count());
  if constexpr (!Visitor::needs_prisms && std::is_same_v<Stack, VertexStack<Words>>) {
    if (const std::optional<int> axis = axis_to_sweep(regions, region, kind)) {
      return sweep_planes<Words>(regions, region, *axis, stacks, visitor);
    }
  }
  const std::optional<Cut> cut = regions.choose_cut(region, kind);
  if (!cut) return visitor.visit(region, top);

  const auto total_size = [&] {
    std::size_t size = 0;
    for (const Stack& stack : stacks) size += stack.top().size();
    return size;
  };
  const auto enter = [&](Region& child, std::size_t child_top) {
    if (total_size() == 0 || visitor.skips()) return;
    visitor.thin(child);
    if (regions.needs_narrowing(child, kind)) {
      for (const Stack& stack : stacks) regions.note<Words>(stack.top());
      regions.narrow(child);
    }
    descend<Words>(regions, child, stacks, visitor, child_top);
  };

  const std::size_t size = total_size();
  std::size_t on_both_sides = 0;
  std::array<StackMark, Count> marks{};
  for (std::size_t index = 0; index < Count; ++index) {
    marks[index] = stacks[index].enter_upper(*cut);
    on_both_sides += marks[index].lower_end - marks[index].first;
  }
  on_both_sides += total_size() - size;

  // The next cut across this axis will meet a like section with half the contents.
  Region lower = region;
  ++lower.age;
  lower.cost[cut->axis] = 2 * static_cast<float>(on_both_sides) / static_cast<float>(size);
  Region upper = lower;
  lower.count[cut->axis] /= 2;
  upper.list[cut->axis] += lower.count[cut->axis];
  upper.count[cut->axis] -= lower.count[cut->axis];
  upper.low[cut->axis] = cut->rank;
  enter(upper, visitor.enter_upper(*cut, top));
  for (std::size_t index = 0; index < Count; ++index) stacks[index].enter_lower(marks[index]);
  enter(lower, visitor.enter_lower(*cut, top));
}

}  // namespace ndevm::detail::sparse
