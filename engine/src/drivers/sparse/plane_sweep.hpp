// The way down a partition in many dimensions, one plane at a time.
//
// There a region has thousands of cells for each vertex, however often it is halved, since the
// facets in it seldom all meet. But a corner on some plane lies on that plane's facets. So a sweep
// gives each plane of an axis a region of its own, cropped to the box around those facets. The
// ranks outside the box drop out, and what is left is swept along another axis.
#pragma once

#include "drivers/sparse/regions.hpp"

namespace ndevm::detail::sparse {

/// The ranks from `low` to `high` on each axis, both included.
template <int Words>
struct RankWindow {
  Packed<Words> low;
  Packed<Words> high;
};

/// One operand's vertices in a region, plane by plane. Keeps its memory between sweeps.
template <int Words>
class PlaneSweep {
 public:
  void start(Points<Words> vertices, Field field);
  /// Ranks must rise, and leave out none that is in use.
  void move_to(Rank rank, Projector<Words>& projector);
  /// The vertices on the plane.
  [[nodiscard]] Points<Words> couplet() const { return couplet_; }
  /// Appends the couplet and the section under it, as a region with that window has them.
  void append_cropped(const Packing& packing, const RankWindow<Words>& window,
                      Projector<Words>& projector, Buffer<Packed<Words>>& out);

 private:
  Field field_;
  Sorter<Packed<Words>> sorter_;
  Buffer<Packed<Words>> sorted_;
  Points<Words> couplet_;
  Points<Words> ahead_;
  /// The vertices under the plane. Twins are cancelled only now and then, which left `settled_`.
  Buffer<Packed<Words>> section_;
  std::size_t settled_ = 0;
  Buffer<Packed<Words>> spare_;
};

/// The box around the facets that have these couplets, on the axes other than `across`.
template <int Words>
RankWindow<Words> window_of_facets(const Regions& regions, const Region& region, int across,
                                   std::span<const Points<Words>> couplets,
                                   Projector<Words>& projector);

/// None if the region is better halved, or left as it is.
std::optional<int> axis_to_sweep(const Regions& regions, const Region& region, LeafKind kind);

}  // namespace ndevm::detail::sparse
