#include "ndevm/slices.hpp"

#include "core/checks.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/sparse/sparse.hpp"
#include "ndevm/boolean.hpp"
#include "ops/cellwise.hpp"

namespace ndevm {
namespace detail {
namespace {

Shape with_axis_first(const Shape& shape, int axis) {
  if (shape.dimension() < 2) {
    throw std::invalid_argument("couplets, sections and differences need two or more dimensions");
  }
  return shape.reordered(AxisOrder::starting_with(axis, shape.dimension()));
}

/// Removes the vertices at the front whose first coordinate is `position`, and projects them.
Shape take_couplet(VertexView& vertices, Coord position) {
  constexpr std::array<int, max_dimension - 1> later_axes{1, 2, 3, 4, 5, 6, 7};
  const Frame& frame = Access::frame(vertices);
  const std::span<const Key> words = Access::words(vertices);
  const Key step = frame.packed ? frame.stride[0] : 1;
  const Key highest = frame.offset(0, position) * step + (step - 1);
  std::size_t count = 0;
  while (count < vertices.size() && words[count * frame.words_per_vertex()] <= highest) ++count;
  const VertexView couplet = vertices.subview(0, count);
  vertices = vertices.subview(count, vertices.size() - count);
  return Access::shape(with_axes(couplet, std::span(later_axes).first(frame.dimension - 1)));
}

std::pair<VertexList, VertexList> forward_and_backward(const VertexView& vertices) {
  const Job job({&vertices, 1});
  return take_path(
      job,
      [](const Lattice& lattice) {
        auto sides = dense::oriented_couplets(lattice.operands[0]);
        lattice.restore(sides.first);
        lattice.restore(sides.second);
        return std::optional(std::move(sides));
      },
      no_driver,
      [&](const RankSpace& space) { return sparse::oriented_couplets(space, watch_corners(job)); });
}

}  // namespace
}  // namespace detail

std::vector<Couplet> couplets(const Shape& shape, int axis) {
  const Shape swept = detail::with_axis_first(shape, axis);
  std::vector<Couplet> result;
  for (VertexView rest = swept.vertices(); !rest.empty();) {
    const Coord position = rest[0][0];
    result.push_back({position, detail::take_couplet(rest, position)});
  }
  return result;
}

std::vector<Section> sections(const Shape& shape, int axis) {
  const std::vector<Couplet> cuts = couplets(shape, axis);
  std::vector<Section> result;
  for (std::size_t cut = 0; cut + 1 < cuts.size(); ++cut) {
    result.push_back({cuts[cut].position, cuts[cut + 1].position,
                      cut == 0 ? cuts[0].shape : result.back().shape ^ cuts[cut].shape});
  }
  return result;
}

std::vector<Differences> differences(const Shape& shape, int axis) {
  const Shape swept = detail::with_axis_first(shape, axis);
  if (swept.empty()) return {};
  const VertexView vertices = swept.vertices();
  const auto sides = detail::forward_and_backward(vertices);
  VertexView forward = sides.first.view();
  VertexView backward = sides.second.view();
  std::vector<Differences> result;
  // The last couplet faces forward, so the backward ones run out first.
  while (!forward.empty()) {
    const Coord position =
        backward.empty() ? forward[0][0] : std::min(forward[0][0], backward[0][0]);
    result.push_back({position, detail::take_couplet(forward, position),
                      detail::take_couplet(backward, position)});
  }
  return result;
}

std::vector<Couplet> couplets(const Shape& shape, const SliceOptions& options) {
  detail::check_threads(options.threads);
  return couplets(shape, options.axis);
}

std::vector<Section> sections(const Shape& shape, const SliceOptions& options) {
  detail::check_threads(options.threads);
  return sections(shape, options.axis);
}

std::vector<Differences> differences(const Shape& shape, const SliceOptions& options) {
  detail::check_threads(options.threads);
  return differences(shape, options.axis);
}

BoxList brinks(const Shape& shape, int axis) {
  const AxisOrder order = AxisOrder::ending_with(axis, shape.dimension());
  const Shape lines = shape.reordered(order);
  BoxList result(shape.dimension());
  detail::Access::coordinates(result) =
      detail::permuted(lines.vertices(), order.inverse()).view().coordinates();
  return result;
}

}  // namespace ndevm
