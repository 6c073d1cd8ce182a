// Forward and backward differences of a shape across its first axis, for all couplets at once.
#pragma once

#include "core/storage.hpp"
#include "drivers/sparse/workspace.hpp"

namespace ndevm::detail::sparse {

/// The sorted vertices of all forward differences, and those of all backward ones.
template <int Width>
using Oriented = std::array<Buffer<Ranks<Width>>, 2>;

/// Keeps its memory between calls.
template <int Width>
class Orienter : public LeafVisitor {
 public:
  explicit Orienter(Workspace& workspace) : regions_(workspace.regions), leaf_(workspace.leaf) {}

  /// The vertices are sorted, and flat on the axes before `axis`, which is not the last.
  void orient(Points<Width> vertices, int axis, Oriented<Width>& result) {
    if (!is_box(vertices.size(), regions_.last_axis() + 1 - axis)) {
      return orient_slab(vertices, {}, axis, result);
    }
    for (Buffer<Ranks<Width>>& side : result) side.clear();
    result[0].append(vertices.last(vertices.size() / 2));
    result[1].append(vertices.first(vertices.size() / 2));
  }

  /// The same, unless the result would have more than `most` vertices: then it returns false.
  bool orient_within(std::size_t most, Points<Width> vertices, int axis, Oriented<Width>& result) {
    most_ = most;
    result_ = &result;
    orient(vertices, axis, result);
    const bool whole = !skips();
    most_ = SIZE_MAX;
    return whole;
  }

  [[nodiscard]] bool skips() const { return (*result_)[0].size() + (*result_)[1].size() > most_; }

  void orient_slab(Points<Width> own, Points<Width> section, int axis, Oriented<Width>& result) {
    for (Buffer<Ranks<Width>>& side : result) side.clear();
    result_ = &result;
    flat_ranks_ = own[0];
    stack_[0].reset(own, section);
    descend<Width>(regions_, regions_.root<Width>(axis, own, section), stack_, *this);
    // A single leaf gives its vertices in order.
    if (std::exchange(leaves_, 0) <= 1 || skips()) return;
    for (Buffer<Ranks<Width>>& side : result) {
      sorter_.sort(side, axis, regions_.last_axis() + 1, rank_on_axis);
    }
  }

  void visit(const Region& region, std::size_t /*top*/) {
    ++leaves_;
    const int axis = regions_.first_axis();
    leaf_.lay_out(region, Leaf::Ends::open);
    leaf_.fill<Width>(stack_[0].top(), cells_);
    for (const int side : {0, 1}) {
      facets_.resize(cells_.size(), 0);
      const Word* const below = cells_.data() - leaf_.row_step(axis);
      const Word* const filled = side == 0 ? below : cells_.data();
      const Word* const empty = side == 0 ? cells_.data() : below;
      std::transform(filled, filled + cells_.size(), empty, facets_.begin(),
                     [](Word one, Word other) { return one & ~other; });
      leaf_.differentiate(facets_, axis + 1);
      leaf_.for_each_own<Width>(facets_, flat_ranks_, [&](const Ranks<Width>& vertex) {
        (*result_)[side].push_back(vertex);
      });
    }
  }

 private:
  Regions& regions_;
  Leaf& leaf_;
  std::array<VertexStack<Width>, 1> stack_;
  Sorter<Ranks<Width>> sorter_;
  BitArray cells_;
  BitArray facets_;
  Oriented<Width>* result_ = nullptr;
  Ranks<Width> flat_ranks_{};
  std::size_t leaves_ = 0;
  std::size_t most_ = SIZE_MAX;
};

}  // namespace ndevm::detail::sparse
