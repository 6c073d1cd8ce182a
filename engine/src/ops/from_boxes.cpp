// The union of many boxes.
#include <algorithm>

#include "core/checks.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/slabs.hpp"
#include "drivers/sparse/sparse.hpp"
#include "ops/cellwise.hpp"
#include "plan/costs.hpp"

namespace ndevm {
namespace detail {
namespace {

bool has_width(const BoxList& boxes, std::size_t box) {
  return std::ranges::equal(boxes.low(box), boxes.high(box), std::not_equal_to());
}

Shape unite_solid_boxes(const BoxList& boxes, int threads) {
  const int dimension = boxes.dimension();
  if (boxes.empty()) return Shape(dimension);
  Job job(frame_around(dimension, boxes.coordinates()), boxes.size() << dimension, threads);
  job.boxes = &boxes;
  const auto make_ranks = [&] { return RankSpace(job.frame, boxes.coordinates(), job.threads); };
  // Painting and sweeping stop at a budget, so only the partition can outgrow its input.
  const auto within = [&](std::size_t budget, auto unite) {
    return make_by_slabs(
        boxes, job.frame, job.threads,
        [&](const BoxList& own, const Frame& frame) { return unite(own, frame, budget); });
  };
  return Access::shape(take_path(
      Work::unite_boxes, job,
      [&](const Lattice&) {
        return within(dense_budget(Work::unite_boxes, job), dense::unite_boxes);
      },
      [&] { return within(box_step_budget(boxes.size(), dimension), planar::unite_boxes); },
      [&](const RankSpace& corners) {
        const SizeWatch watch(
            job.size, Counted::vertices, bytes_to_build(job.frame), [&](std::uint64_t most) {
              std::uint64_t count = 0;
              sparse::visit_box_patches(corners, vertex_counter(count, most, [](Patch&) {}));
              return count;
            });
        return sparse::unite_boxes(corners, job.threads, watch);
      },
      make_ranks));
}

}  // namespace
}  // namespace detail

Shape Shape::from_boxes(const BoxList& boxes, const RunOptions& options) {
  detail::check_threads(options.threads);
  const std::size_t count = boxes.size();
  std::size_t box = 0;
  while (box < count && detail::has_width(boxes, box)) ++box;
  if (box == count) return detail::unite_solid_boxes(boxes, options.threads);
  BoxList solid(boxes.dimension());
  for (box = 0; box < count; ++box) {
    if (detail::has_width(boxes, box)) solid.add(boxes.low(box), boxes.high(box));
  }
  return detail::unite_solid_boxes(solid, options.threads);
}

}  // namespace ndevm
