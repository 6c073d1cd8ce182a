// Forward and backward differences of a shape across its first axis, for all couplets at once.
#pragma once

#include "bits/basins.hpp"
#include "bits/cells.hpp"
#include "core/storage.hpp"
#include "drivers/sparse/workspace.hpp"
#include "plan/size_watch.hpp"

namespace ndevm::detail::sparse {

/// The sorted vertices of all forward differences, and those of all backward ones.
template <int Words>
using Oriented = std::array<Buffer<Packed<Words>>, 2>;

/// Keeps its memory between calls.
template <int Words>
class Orienter : public LeafVisitor {
 public:
  Orienter(Workspace& workspace, const SizeWatch& watch)
      : regions_(workspace.regions), leaf_(workspace.leaf), watch_(watch) {}

  /// The vertices are sorted, and flat on the axes before `axis`, which is not the last. Gives up,
  /// and returns false, if the forward differences have more than `most` vertices.
  bool orient(Points<Words> vertices, int axis, Oriented<Words>& result,
              std::size_t most = SIZE_MAX) {
    if (!is_box(vertices.size(), regions_.last_axis() + 1 - axis)) {
      return orient_slab(vertices, {}, axis, result, most);
    }
    leaves_ = 0;
    for (Buffer<Packed<Words>>& side : result) side.clear();
    result[0].append(vertices.last(vertices.size() / 2));
    result[1].append(vertices.first(vertices.size() / 2));
    return true;
  }

  bool orient_slab(Points<Words> own, Points<Words> section, int axis, Oriented<Words>& result,
                   std::size_t most = SIZE_MAX) {
    forward_ = &result[0];
    forward_->clear();
    most_ = most;
    leaves_ = 0;
    was_cut_ = false;
    flat_ranks_ = own[0];
    stack_[0].reset(own, section);
    descend<Words>(regions_, regions_.root<Words>(axis, {stack_[0].top()}), stack_, *this);
    if (skips()) return false;
    // A single leaf gives its vertices in order.
    if (leaves_ > 1) sort_points<Words>(sorter_, *forward_);
    // The two differences make up the couplet, whose vertices are the shape's own.
    merge_odd<Words>(own, *forward_, result[1]);
    return true;
  }

  /// Whether the shape last given to `orient` is plainly in one piece: it fitted one leaf, and has
  /// just one lowest cell there.
  bool is_plainly_connected() {
    if (leaves_ != 1 || was_cut_) return false;
    basins_.find_lowest(cells_, leaf_.strides());
    return basins_.lowest().size() == 1;
  }

  [[nodiscard]] bool skips() const { return forward_->size() > most_; }

  std::size_t enter_upper(Cut /*cut*/, std::size_t top) {
    was_cut_ = true;
    return top;
  }

  void visit(const Region& region, std::size_t /*top*/) {
    ++leaves_;
    leaf_.lay_out(region, {});
    leaf_.fill<Words>(stack_[0].top(), cells_);
    facets_.resize(cells_.size(), 0);
    mark_ending(cells_, leaf_.strides()[0], facets_.data());
    differentiate(facets_, leaf_.strides().subspan(1));
    leaf_.keep_own(facets_);
    leaf_.append_points<Words>(facets_, flat_ranks_, *forward_);
    watch_.note(forward_->size());
  }

 private:
  Regions& regions_;
  Leaf& leaf_;
  const SizeWatch& watch_;
  std::array<VertexStack<Words>, 1> stack_;
  Sorter<Packed<Words>> sorter_;
  BasinLabeller basins_;
  BitArray cells_;
  BitArray facets_;
  Buffer<Packed<Words>>* forward_ = nullptr;
  Packed<Words> flat_ranks_{};
  std::size_t leaves_ = 0;
  bool was_cut_ = false;
  std::size_t most_ = SIZE_MAX;
};

}  // namespace ndevm::detail::sparse
