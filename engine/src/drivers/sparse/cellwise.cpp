// Runs a kernel on every leaf. Each gives the final answer for its own points, so nothing is merged
// afterwards.
#include <atomic>

#include "drivers/sparse/hidden_boxes.hpp"
#include "drivers/sparse/sparse.hpp"
#include "drivers/sparse/workspace.hpp"

namespace ndevm::detail::sparse {
namespace {

class LeafPatch final : public Patch {
 public:
  explicit LeafPatch(const Packing& packing) : workspace(packing) {}

  BitArray& cells(std::size_t operand) override { return cells_[operand]; }
  [[nodiscard]] Strides strides() const override { return workspace.leaf.strides(); }
  void keep_own(BitArray& points) const override { workspace.leaf.keep_own(points); }
  [[nodiscard]] Offsets offsets_at(Key position) const override {
    const RankSpace& space = workspace.packing.space();
    const auto indices = workspace.leaf.indices_at(position);
    Offsets offsets{};
    for (int axis = 0; axis < space.dimension(); ++axis) {
      offsets[axis] = space.offset(axis, workspace.leaf.ranks(axis)[indices[axis]]);
    }
    return offsets;
  }

  /// Of the first operand's cells, which are used up.
  template <int Words>
  void append_vertices(Buffer<Packed<Words>>& vertices) {
    workspace.leaf.append_vertices<Words>(cells_[0], vertices);
  }

  Workspace workspace;

 private:
  std::array<BitArray, 2> cells_;
};

/// Returns whether to go on.
using LeafWork = std::function<bool(LeafPatch&)>;

template <int Words>
class BoxWalk : public LeafVisitor {
 public:
  BoxWalk(const Packing& packing, Buffer<Packed<Words>> corners, const LeafWork& work)
      : patch_(packing),
        stack_{BoxStack<Words>(std::move(corners))},
        hidden_(packing, patch_.workspace.regions),
        work_(work) {}

  void run() {
    Regions& regions = patch_.workspace.regions;
    descend<Words>(regions, regions.root<Words>(0, {stack_[0].top()}), stack_, *this);
  }

  /// A box with no side in the region covers it.
  [[nodiscard]] bool skips() const {
    const Points<Words> corners = stack_[0].top();
    bool covered = false;
    for (std::size_t low = 0; low < corners.size(); low += 2) {
      covered |= (corners[low] | corners[low + 1]) == Packed<Words>{};
    }
    return covered || stopped_;
  }

  /// Where boxes hide one another, a smaller leaf has far fewer of them to paint.
  [[nodiscard]] LeafKind leaf_kind(int axes) const {
    const std::size_t tiles = most_leaf_tiles(axes);
    return {
        .guard = 0, .most_tiles = hidden_.pays() ? (tiles + 3) / 4 : tiles, .prices_by_rank = true};
  }

  void thin(Region& region) {
    const std::size_t before = stack_[0].top().size();
    stack_[0].thin_top([&](auto corners) { return hidden_.drop<Words>(region, corners); });
    if (4 * stack_[0].top().size() < 3 * before) region.age = Region::stale_age;
  }

  void visit(const Region& region, std::size_t /*top*/) {
    Leaf& leaf = patch_.workspace.leaf;
    leaf.lay_out(region, {});
    leaf.paint<Words>(stack_[0].top(), patch_.cells(0));
    stopped_ = !work_(patch_);
  }

 private:
  LeafPatch patch_;
  std::array<BoxStack<Words>, 1> stack_;
  HiddenBoxes hidden_;
  const LeafWork& work_;
  bool stopped_ = false;
};

template <int Words>
class OperandWalk : public LeafVisitor {
 public:
  OperandWalk(const Packing& packing, std::array<bool, 2> needs, const LeafWork& work)
      : patch_(packing), needs_(needs), work_(work) {}

  void run(const Slab<Words>& left, const Slab<Words>& right) {
    stacks_[0].reset(left.own, left.section);
    stacks_[1].reset(right.own, right.section);
    if (skips()) return;
    Regions& regions = patch_.workspace.regions;
    descend<Words>(regions, regions.root<Words>(0, {stacks_[0].top(), stacks_[1].top()}), stacks_,
                   *this);
  }

  [[nodiscard]] bool skips() const {
    return stopped_ || (needs_[0] && stacks_[0].top().empty()) ||
           (needs_[1] && stacks_[1].top().empty());
  }

  void visit(const Region& region, std::size_t /*top*/) {
    Leaf& leaf = patch_.workspace.leaf;
    leaf.lay_out(region, {});
    for (std::size_t at = 0; at < patch_.workspace.packing.space().list_count(); ++at) {
      leaf.fill<Words>(stacks_[at].top(), patch_.cells(at));
    }
    stopped_ = !work_(patch_);
  }

 private:
  LeafPatch patch_;
  std::array<VertexStack<Words>, 2> stacks_;
  std::array<bool, 2> needs_;
  const LeafWork& work_;
  bool stopped_ = false;
};

/// The operands in slabs with the same cuts. A second that is absent is empty.
template <int Words>
class SlabbedOperands {
 public:
  SlabbedOperands(const Packing& packing, int threads)
      : packing_(packing), points_(packing.points<Words>(threads)) {
    const Points<Words> left = std::span(points_).first(packing.space().first_list_size());
    const Points<Words> right = std::span(points_).subspan(left.size());
    const std::vector<Rank> starts =
        slab_starts<Words>(packing[0], left.size() < right.size() ? right : left, threads);
    slabs_ = {slabs_of<Words>(packing[0], left, starts, threads),
              slabs_of<Words>(packing[0], right, starts, threads)};
  }

  [[nodiscard]] std::size_t size() const { return slabs_[0].size(); }
  void walk(std::size_t slab, std::array<bool, 2> needs, const LeafWork& work) const {
    OperandWalk<Words>(packing_, needs, work).run(slabs_[0][slab], slabs_[1][slab]);
  }

 private:
  const Packing& packing_;
  Buffer<Packed<Words>> points_;
  std::array<std::vector<Slab<Words>>, 2> slabs_;
};

/// Collects the vertices of the cells that walk(slab, work) leaves in each leaf.
template <int Words, class Walk>
VertexList collect_vertices(const Packing& packing, std::size_t slabs, int threads,
                            const SizeWatch& watch, const Walk& walk) {
  std::vector<Buffer<Packed<Words>>> parts(slabs);
  parallel_for(threads, slabs, [&](std::size_t slab) {
    Buffer<Packed<Words>> vertices;
    walk(slab, [&](LeafPatch& patch) {
      patch.append_vertices(vertices);
      watch.note(vertices.size());
      return true;
    });
    Sorter<Packed<Words>> sorter;
    sort_points<Words>(sorter, vertices);
    parts[slab] = std::move(vertices);
  });
  return stored<Words>(packing, parts, threads);
}

/// The boxes that reach the ranks from `from` up to `to` on the first axis, as that region has
/// them.
template <int Words>
Buffer<Packed<Words>> boxes_between(Field first, Points<Words> corners, Rank from, Rank to) {
  Buffer<Packed<Words>> kept;
  for (std::size_t at = 0; at < corners.size(); at += 2) {
    const Rank low = first.of(corners[at]);
    const Rank high = first.of(corners[at + 1]);
    if (low >= to || high < from) continue;
    kept.push_back(first.replaced(corners[at], low < from ? 0 : low));
    kept.push_back(first.replaced(corners[at + 1], high >= to ? 0 : high));
  }
  return kept;
}

}  // namespace

VertexList unite_boxes(const RankSpace& corners, int threads, const SizeWatch& watch) {
  return with_packing(corners, [&]<int Words>(const Packing& packing,
                                              std::integral_constant<int, Words>) {
    Buffer<Packed<Words>> all = packing.points<Words>(threads);
    const Split ranks(threads, corners.top(0), Load::uneven);
    const std::size_t slabs = ranks.size();
    const auto start = [&](std::size_t slab) { return static_cast<Rank>(1 + ranks.start(slab)); };
    return collect_vertices<Words>(
        packing, slabs, threads, watch, [&](std::size_t slab, const LeafWork& work) {
          BoxWalk<Words>(packing,
                         slabs == 1
                             ? std::move(all)
                             : boxes_between<Words>(packing[0], all, start(slab), start(slab + 1)),
                         work)
              .run();
        });
  });
}

void visit_box_patches(const RankSpace& corners, const PatchVisitor& visitor) {
  with_packing(corners, [&]<int Words>(const Packing& packing, std::integral_constant<int, Words>) {
    BoxWalk<Words>(packing, packing.points<Words>(), visitor.visit).run();
  });
}

VertexList map_cells(const RankSpace& space, const CellRule& rule, int threads,
                     const SizeWatch& watch) {
  return with_packing(
      space, [&]<int Words>(const Packing& packing, std::integral_constant<int, Words>) {
        const SlabbedOperands<Words> operands(packing, threads);
        return collect_vertices<Words>(packing, operands.size(), threads, watch,
                                       [&](std::size_t slab, const LeafWork& collect) {
                                         operands.walk(slab, rule.needs(), [&](LeafPatch& patch) {
                                           rule.apply(patch.cells(0), patch.cells(1));
                                           return collect(patch);
                                         });
                                       });
      });
}

void visit_patches(const RankSpace& space, const PatchVisitor& visitor, int threads) {
  with_packing(space, [&]<int Words>(const Packing& packing, std::integral_constant<int, Words>) {
    const SlabbedOperands<Words> operands(packing, threads);
    std::atomic<bool> stopped = false;
    parallel_for(threads, operands.size(), [&](std::size_t slab) {
      operands.walk(slab, visitor.needs, [&](LeafPatch& patch) {
        if (!stopped && !visitor.visit(patch)) stopped = true;
        return !stopped;
      });
    });
  });
}

}  // namespace ndevm::detail::sparse
