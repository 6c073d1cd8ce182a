// The sparse operations that treat each cell alone: every leaf gives the final vertices within it.
#include "bits/cells.hpp"
#include "core/truth.hpp"
#include "drivers/sparse/sparse.hpp"
#include "drivers/sparse/workspace.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Width>
class VertexCollector : public LeafVisitor {
 public:
  explicit VertexCollector(const RankSpace& space) : space_(space), workspace_(space) {}

 protected:
  Workspace& workspace() { return workspace_; }

  void collect(BitArray& cells) {
    workspace_.leaf.differentiate(cells, 0);
    workspace_.leaf.template for_each_own<Width>(
        cells, {}, [&](const Ranks<Width>& vertex) { vertices_.push_back(vertex); });
  }

  VertexList finish() {
    Sorter<Ranks<Width>>().sort(vertices_, 0, space_.dimension(), rank_on_axis);
    return stored<Width>(space_, vertices_);
  }

 private:
  const RankSpace& space_;
  Workspace workspace_;
  Buffer<Ranks<Width>> vertices_;
};

template <int Width>
class BoxUniter : public VertexCollector<Width> {
 public:
  explicit BoxUniter(const RankSpace& space)
      : VertexCollector<Width>(space), stack_{BoxStack<Width>(points_of<Width>(space))} {}

  VertexList run() {
    Regions& regions = this->workspace().regions;
    descend<Width>(regions, regions.root<Width>(0, stack_[0].top()), stack_, *this);
    return this->finish();
  }

  /// A box with no side in the region covers it.
  [[nodiscard]] bool skips() const {
    const Points<Width> corners = stack_[0].top();
    for (std::size_t low = 0; low < corners.size(); low += 2) {
      Rank any = 0;
      for (int axis = 0; axis < Width; ++axis) any |= corners[low][axis] | corners[low + 1][axis];
      if (any == 0) return true;
    }
    return false;
  }

  void visit(const Region& region, std::size_t /*top*/) {
    Leaf& leaf = this->workspace().leaf;
    const int last = this->workspace().regions.last_axis();
    leaf.lay_out(region, Leaf::Ends::open);
    leaf.clear(cells_);
    std::array<Key, max_dimension> steps{};
    for (int axis = 0; axis < last; ++axis) steps[axis] = leaf.row_step(axis);

    const Points<Width> corners = stack_[0].top();
    for (std::size_t low = 0; low < corners.size(); low += 2) {
      std::array<Key, max_dimension> lengths{1};
      Key first_row = 0;
      Word row = 0;
      for (int axis = 0; axis <= last; ++axis) {
        const Rank high = corners[low + 1][axis];
        const Key from = leaf.cell(axis, corners[low][axis]);
        const Key to = high == 0 ? leaf.ranks(axis).size() + 1 : leaf.cell(axis, high);
        if (axis == last) {
          row = bit(to) - bit(from);
        } else {
          lengths[axis] = to - from;
          first_row += from * steps[axis];
        }
      }
      for_each_row(std::max(last, 1), steps.data(), lengths.data(), first_row,
                   [words = cells_.data(), row](Key start, Key count) {
                     for (Word& word : std::span(words + start, count)) word |= row;
                   });
    }
    this->collect(cells_);
  }

 private:
  std::array<BoxStack<Width>, 1> stack_;
  BitArray cells_;
};

/// Loads both operands, and returns the root of their partition.
template <int Width>
Region load_operands(const RankSpace& space, std::size_t left_size, Regions& regions,
                     std::array<VertexStack<Width>, 2>& stacks) {
  const Buffer<Ranks<Width>> points = points_of<Width>(space);
  stacks[0].reset(std::span(points).first(left_size));
  stacks[1].reset(std::span(points).subspan(left_size));
  return regions.root<Width>(0, points);
}

template <int Width>
class Combiner : public VertexCollector<Width> {
 public:
  Combiner(const RankSpace& space, BooleanOperation operation)
      : VertexCollector<Width>(space), operation_(operation) {}

  VertexList run(const RankSpace& space, std::size_t left_size) {
    Regions& regions = this->workspace().regions;
    descend<Width>(regions, load_operands(space, left_size, regions, stacks_), stacks_, *this);
    stacks_ = {};
    return this->finish();
  }

  [[nodiscard]] bool skips() const {
    return (stacks_[0].top().empty() && apply(operation_, 0, 1) == 0) ||
           (stacks_[1].top().empty() && apply(operation_, 1, 0) == 0);
  }

  void visit(const Region& region, std::size_t /*top*/) {
    Leaf& leaf = this->workspace().leaf;
    leaf.lay_out(region, Leaf::Ends::open);
    leaf.fill<Width>(stacks_[0].top(), left_);
    leaf.fill<Width>(stacks_[1].top(), right_);
    std::transform(
        left_.begin(), left_.end(), right_.begin(), left_.begin(),
        [operation = operation_](Word one, Word other) { return apply(operation, one, other); });
    this->collect(left_);
  }

 private:
  BooleanOperation operation_;
  std::array<VertexStack<Width>, 2> stacks_;
  BitArray left_;
  BitArray right_;
};

/// The lowest point that two shapes share has a vertex's rank on each axis, so some leaf owns it.
template <int Width>
class ContactFinder : public LeafVisitor {
 public:
  explicit ContactFinder(const RankSpace& space) : workspace_(space) {}

  bool run(const RankSpace& space, std::size_t left_size) {
    Regions& regions = workspace_.regions;
    descend<Width>(regions, load_operands(space, left_size, regions, stacks_), stacks_, *this);
    return found_;
  }

  [[nodiscard]] bool skips() const {
    return found_ || stacks_[0].top().empty() || stacks_[1].top().empty();
  }

  void visit(const Region& region, std::size_t /*top*/) {
    workspace_.leaf.lay_out(region, Leaf::Ends::open);
    mark_touched_points(stacks_[0].top(), left_);
    mark_touched_points(stacks_[1].top(), right_);
    std::transform(left_.begin(), left_.end(), right_.begin(), left_.begin(), std::bit_and());
    workspace_.leaf.template for_each_own<Width>(left_, {}, [&](const auto&) { found_ = true; });
  }

 private:
  void mark_touched_points(Points<Width> vertices, BitArray& points) const {
    workspace_.leaf.template fill<Width>(vertices, points);
    Word* const rows = points.data();
    for (Word& row : points) row |= row << 1;
    for (int axis = 0; axis < workspace_.regions.last_axis(); ++axis) {
      const std::size_t step = workspace_.leaf.row_step(axis);
      for (std::size_t row = points.size() - 1; row >= step; --row) rows[row] |= rows[row - step];
    }
  }

  Workspace workspace_;
  std::array<VertexStack<Width>, 2> stacks_;
  BitArray left_;
  BitArray right_;
  bool found_ = false;
};

}  // namespace

VertexList unite_boxes(const RankSpace& corners) {
  return with_width(corners.dimension(),
                    [&](auto width) { return BoxUniter<width()>(corners).run(); });
}

VertexList combine(const RankSpace& space, std::size_t left_size, BooleanOperation operation) {
  return with_width(space.dimension(), [&](auto width) {
    return Combiner<width()>(space, operation).run(space, left_size);
  });
}

bool touch(const RankSpace& space, std::size_t left_size) {
  return with_width(space.dimension(), [&](auto width) {
    return ContactFinder<width()>(space).run(space, left_size);
  });
}

}  // namespace ndevm::detail::sparse
