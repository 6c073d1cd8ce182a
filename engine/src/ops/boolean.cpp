// Booleans of two shapes, and the union of many boxes.
#include "ndevm/boolean.hpp"

#include <algorithm>

#include "core/checks.hpp"
#include "core/storage.hpp"
#include "core/truth.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/sparse/sparse.hpp"
#include "plan/rules.hpp"
#include "reference/paper.hpp"

namespace ndevm {
namespace detail {
namespace {

VertexList exclusive_or(const VertexView& left, const VertexView& right, const Frame& frame) {
  std::array<Buffer<Key>, 2> copies;
  const auto in_frame = [&](const VertexView& vertices, Buffer<Key>& copy) {
    return Access::frame(vertices) == frame
               ? Access::words(vertices)
               : std::span<const Key>(copy = reframed(vertices, frame));
  };
  return Access::list(frame,
                      merge_xor(frame, in_frame(left, copies[0]), in_frame(right, copies[1])));
}

VertexList fast_combine(const VertexView& left, BooleanOperation operation,
                        const VertexView& right) {
  const Frame frame = joint_frame(Access::frame(left), Access::frame(right));
  if (operation == BooleanOperation::exclusive_or) return exclusive_or(left, right, frame);
  const std::size_t size = left.size() + right.size();
  if (suits_dense(frame, size)) return dense::combine(left, operation, right, frame);
  if (frame.dimension == 2) return planar::combine(left, operation, right);
  const RankSpace space{left, right};
  if (!suits_dense(space.lattice(), size)) return sparse::combine(space, left.size(), operation);
  return space.restored(dense::combine(space.on_lattice(0, left.size()).view(), operation,
                                       space.on_lattice(left.size(), right.size()).view(),
                                       space.lattice())
                            .view());
}

bool has_width(const BoxList& boxes, std::size_t box) {
  return std::ranges::equal(boxes.low(box), boxes.high(box), std::not_equal_to());
}

Shape unite_solid_boxes(const BoxList& boxes) {
  const int dimension = boxes.dimension();
  if (boxes.empty()) return Shape(dimension);
  const Frame frame = frame_around(dimension, boxes.coordinates());
  const std::size_t budget = box_step_budget(boxes.size(), dimension);
  if (suits_dense(frame, boxes.size() << dimension)) {
    if (std::optional<Shape> shape = dense::unite_boxes(boxes, frame, budget))
      return *std::move(shape);
  }
  if (dimension == 2) {
    if (std::optional<VertexList> vertices = planar::unite_boxes(boxes, frame, budget)) {
      return Access::shape(*std::move(vertices));
    }
  }
  return Access::shape(sparse::unite_boxes(RankSpace(frame, boxes.coordinates())));
}

}  // namespace
}  // namespace detail

Shape combine(const Shape& left, BooleanOperation operation, const Shape& right,
              const BooleanOptions& options) {
  detail::check_same_dimension(left.dimension(), right.dimension());
  if (right.empty()) return detail::apply(operation, 1, 0) != 0 ? left : right;
  if (left.empty()) return detail::apply(operation, 0, 1) != 0 ? right : left;
  return detail::Access::shape(
      options.variant == BooleanVariant::paper
          ? detail::paper::combine(left.vertices(), operation, right.vertices())
          : detail::fast_combine(left.vertices(), operation, right.vertices()));
}

Shape Shape::from_boxes(const BoxList& boxes) {
  const std::size_t count = boxes.size();
  std::size_t box = 0;
  while (box < count && detail::has_width(boxes, box)) ++box;
  if (box == count) return detail::unite_solid_boxes(boxes);
  BoxList solid(boxes.dimension());
  for (box = 0; box < count; ++box) {
    if (detail::has_width(boxes, box)) solid.add(boxes.low(box), boxes.high(box));
  }
  return detail::unite_solid_boxes(solid);
}

}  // namespace ndevm
