// Which way the facets on each plane face. Every piece of a facet has a corner, so some leaf sees
// it.
#include "drivers/sparse/sparse.hpp"
#include "drivers/sparse/workspace.hpp"

namespace ndevm::detail::sparse {
namespace {

/// ORs together, for blocks of `period` words, where cells end and where they begin along a stride.
void overlay_facets(const BitArray& cells, Key stride, std::size_t period, Word* __restrict ending,
                    Word* __restrict beginning) {
  for (const Word* block = cells.begin(); block != cells.end(); block += period) {
    const Shifted below = Shifted::below(block, stride);
    for (std::size_t at = 0; at < period; ++at) {
      ending[at] |= below[at] & ~block[at];
      beginning[at] |= block[at] & ~below[at];
    }
  }
}

template <int Words>
class SideFinder : public LeafVisitor {
 public:
  SideFinder(const Packing& packing, int most_mixed_axes)
      : workspace_(packing), most_mixed_axes_(most_mixed_axes) {}

  std::optional<PlaneSides> run() {
    const RankSpace& space = workspace_.packing.space();
    for (int axis = 0; axis < space.dimension(); ++axis)
      sides_[axis].assign(space.top(axis) + 1, 0);
    stack_[0].reset(workspace_.packing.template points<Words>());
    Regions& regions = workspace_.regions;
    descend<Words>(regions, regions.root<Words>(0, {stack_[0].top()}), stack_, *this);
    return skips() ? std::nullopt : std::optional(std::move(sides_));
  }

  [[nodiscard]] bool skips() const { return std::popcount(mixed_axes_) > most_mixed_axes_; }

  void visit(const Region& region, std::size_t /*top*/) {
    Leaf& leaf = workspace_.leaf;
    leaf.lay_out(region, {});
    leaf.fill<Words>(stack_[0].top(), cells_);
    for (int axis = 0; axis <= workspace_.regions.last_axis(); ++axis) {
      const std::size_t period = leaf.words_in_period(axis);
      for (Buffer<Word>& facets : facets_) facets.assign(period, 0);
      vectorised<overlay_facets>(cells_, leaf.strides()[axis], period, facets_[0].data(),
                                 facets_[1].data());
      for (std::size_t index = 0; index < leaf.ranks(axis).size(); ++index) {
        std::uint8_t& sides = sides_[axis][leaf.ranks(axis)[index]];
        if (leaf.any_in_layer(facets_[0], axis, index)) sides |= faces_up;
        if (leaf.any_in_layer(facets_[1], axis, index)) sides |= faces_down;
        if (sides == (faces_up | faces_down)) mixed_axes_ |= 1U << axis;
      }
    }
  }

 private:
  Workspace workspace_;
  int most_mixed_axes_;
  unsigned mixed_axes_ = 0;
  std::array<VertexStack<Words>, 1> stack_;
  BitArray cells_;
  std::array<Buffer<Word>, 2> facets_;
  PlaneSides sides_;
};

}  // namespace

std::optional<PlaneSides> plane_sides(const RankSpace& space, int most_mixed_axes) {
  return with_packing(space, [&](const Packing& packing, auto width) {
    return SideFinder<width()>(packing, most_mixed_axes).run();
  });
}

}  // namespace ndevm::detail::sparse
