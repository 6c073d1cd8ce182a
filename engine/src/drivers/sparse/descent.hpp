// The walk down a k-d partition, and the two kinds of contents that it carries. Each cut halves the
// ranks of an axis, so the depth is logarithmic whatever the input.
#pragma once

#include "drivers/sparse/regions.hpp"

namespace ndevm::detail::sparse {

/// A region's contents lie on top of a stack, above those of the lower sides still to be visited.
struct StackMark {
  std::size_t first;
  std::size_t lower_end;
};

template <int Width>
class VertexStack {
 public:
  void reset(Points<Width> vertices, Points<Width> more = {}) {
    first_ = 0;
    points_.clear();
    points_.reserve((vertices.size() + more.size()) * 2);
    points_.append(vertices);
    points_.append(more);
  }

  [[nodiscard]] Points<Width> top() const { return std::span(points_).subspan(first_); }

  StackMark enter_upper(Cut cut) {
    const std::size_t lower =
        partition(std::span(points_).subspan(first_),
                  [cut](const Ranks<Width>& point) { return point[cut.axis] < cut.rank; });
    Ranks<Width>* const out = points_.room(lower);
    points_.end_at(projector_.project(top().first(lower), cut.axis, out));
    const StackMark mark{first_, first_ + lower};
    first_ = mark.lower_end;
    return mark;
  }

  void enter_lower(StackMark mark) {
    first_ = mark.first;
    points_.resize(mark.lower_end);
  }

 private:
  Buffer<Ranks<Width>> points_;
  std::size_t first_ = 0;
  Projector<Width> projector_;
};

/// Boxes, each as its low and its high corner. A high rank of 0 means past the region's end.
template <int Width>
class BoxStack {
 public:
  explicit BoxStack(Buffer<Ranks<Width>> corners) : corners_(std::move(corners)) {}

  [[nodiscard]] Points<Width> top() const { return std::span(corners_).subspan(first_); }

  StackMark enter_upper(Cut cut) {
    std::size_t lower_end = first_;
    Ranks<Width>* corners = corners_.data();
    const std::size_t end = corners_.size();
    for (std::size_t low = first_; low < end; low += 2) {
      const bool lower = corners[low][cut.axis] < cut.rank;
      exchange_whole(corners[low], corners[lower_end]);
      exchange_whole(corners[low + 1], corners[lower_end + 1]);
      lower_end += lower ? 2 : 0;
    }
    Ranks<Width>* out = corners_.room(lower_end - first_);
    corners = corners_.data();
    for (std::size_t low = first_; low < lower_end; low += 2) {
      out[0] = corners[low];
      out[1] = corners[low + 1];
      out[0][cut.axis] = 0;
      Rank& high = corners[low + 1][cut.axis];
      const auto crosses = static_cast<Rank>(high - 1 >= cut.rank - 1);
      high &= crosses - 1;
      out += 2 * crosses;
    }
    corners_.end_at(out);
    return {std::exchange(first_, lower_end), lower_end};
  }

  void enter_lower(StackMark mark) {
    first_ = mark.first;
    corners_.resize(mark.lower_end);
  }

 private:
  Buffer<Ranks<Width>> corners_;
  std::size_t first_ = 0;
};

/// What a visitor of leaves need not define itself.
struct LeafVisitor {
  /// Whether the region's contents show that it has nothing to add.
  [[nodiscard]] static bool skips() { return false; }
  /// Whether a region without a rank on some axis has to be visited.
  static constexpr bool needs_prisms = false;
  /// A visitor may keep a stack of its own. These split its top at a cut, and return the new top.
  static std::size_t enter_upper(Cut /*cut*/, std::size_t /*top*/) { return 0; }
  static std::size_t enter_lower(Cut /*cut*/, std::size_t /*top*/) { return 0; }
};

/// How many rows a leaf may have, by its dimension. Larger leaves mean fewer copies of vertices on
/// cuts, but more cells for each vertex.
inline constexpr std::array<std::size_t, max_dimension + 1> most_leaf_rows{
    1, 1, 256, 1024, 1024, 2048, 4096, 8192, 16384};

/// Calls visitor.visit(region, top) for each leaf, upper sides first.
template <int Width, class Stack, std::size_t Count, class Visitor>
void descend(Regions& regions, const Region& region, std::array<Stack, Count>& stacks,
             Visitor& visitor, std::size_t top = 0) {
  if (!Visitor::needs_prisms && regions.is_prism(region)) return;
  const std::optional<Cut> cut =
      regions.choose_cut(region, most_leaf_rows[regions.last_axis() - regions.first_axis() + 1]);
  if (!cut) return visitor.visit(region, top);

  const auto total_size = [&] {
    std::size_t size = 0;
    for (const Stack& stack : stacks) size += stack.top().size();
    return size;
  };
  const auto enter = [&](Region child, std::size_t child_top) {
    if (total_size() == 0 || visitor.skips()) return;
    for (const Stack& stack : stacks) regions.note<Width>(stack.top());
    regions.narrow(child);
    descend<Width>(regions, child, stacks, visitor, child_top);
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
  lower.cost[cut->axis] = 2 * static_cast<float>(on_both_sides) / static_cast<float>(size);
  Region upper = lower;
  upper.low[cut->axis] = cut->rank;
  enter(upper, visitor.enter_upper(*cut, top));
  for (std::size_t index = 0; index < Count; ++index) stacks[index].enter_lower(marks[index]);
  enter(lower, visitor.enter_lower(*cut, top));
}

}  // namespace ndevm::detail::sparse
