#include "ndevm/detail/signed_corners.hpp"

#include "bits/neighbourhoods.hpp"
#include "ndevm/interrupt.hpp"
#include "ops/cellwise.hpp"

namespace ndevm::detail {

void append_signed_corners(const Shape& shape, SignedCorners& corners) {
  if (shape.empty()) return;
  const VertexView vertices = shape.vertices();
  const Job job({&vertices, 1});
  const SizeWatch watch = watch_corners(job);
  const std::size_t known = corners.weights.size();
  CornerFinder finder;
  Buffer<Key> positions;
  visit_patches(job, {[&](Patch& patch) {
                  positions.clear();
                  append_positions(finder.mark(patch), 0, positions);
                  watch.note(corners.weights.size() - known + positions.size());
                  for (const Key position : positions) {
                    poll_interrupt(1);
                    const int weight = finder.weight_at(position);
                    if (weight == 0) continue;
                    corners.weights.push_back(static_cast<std::int16_t>(weight));
                    const Offsets offsets = patch.offsets_at(position);
                    for (int axis = 0; axis < job.frame.dimension; ++axis) {
                      corners.coordinates.push_back(job.frame.coordinate(axis, offsets[axis]));
                    }
                  }
                  return true;
                }});
}

}  // namespace ndevm::detail
