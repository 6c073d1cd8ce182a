// The union of many shapes, and the shadow, which is the union of a shape's couplets.
#include <algorithm>
#include <iterator>

#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/frames.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/decomposition.hpp"
#include "ndevm/modelling.hpp"
#include "ndevm/slices.hpp"
#include "plan/plan.hpp"

namespace ndevm {
namespace detail {
namespace {

/// Rounds of unions in pairs, so that a vertex takes part in logarithmically many.
Shape unite_in_rounds(std::vector<const Shape*> shapes, int threads) {
  if (shapes.size() == 1) return *shapes[0];
  std::vector<Shape> held;
  while (shapes.size() > 1) {
    const std::size_t pairs = shapes.size() / 2;
    std::vector<Shape> united(pairs, Shape(shapes[0]->dimension()));
    const bool side_by_side = pairs >= static_cast<std::size_t>(threads);
    parallel_for(side_by_side ? threads : 1, pairs, [&](std::size_t pair) {
      united[pair] = combine(*shapes[2 * pair], BooleanOperation::unite, *shapes[2 * pair + 1],
                             {.threads = side_by_side ? 1 : threads});
    });
    if (shapes.size() % 2 != 0) united.push_back(*shapes.back());
    held = std::move(united);
    shapes.clear();
    for (const Shape& shape : held) shapes.push_back(&shape);
  }
  return std::move(held[0]);
}

std::size_t box_limit(std::span<const Shape* const> shapes) {
  if (shapes.size() <= 2) return 0;
  Frame frame = Access::frame(shapes[0]->vertices());
  std::size_t total = 0;
  for (const Shape* shape : shapes) {
    frame = joint_frame(frame, Access::frame(shape->vertices()));
    total += shape->vertex_count();
  }
  return most_vertices_as_boxes(frame, total);
}

void append_boxes(const Shape& shape, int threads, std::vector<Coord>& corners) {
  const VertexView vertices = shape.vertices();
  const int dimension = shape.dimension();
  if (dimension == 1) {
    for (const Point end : vertices) corners.push_back(end[0]);
  } else if (is_box(vertices.size(), dimension)) {
    for (const Point& corner : {vertices[0], vertices[vertices.size() - 1]}) {
      corners.insert(corners.end(), corner.begin(), corner.begin() + dimension);
    }
  } else {
    const BoxList own = decompose(shape, {.threads = threads});
    corners.insert(corners.end(), own.coordinates().begin(), own.coordinates().end());
  }
}

BoxList boxes_of_all(std::span<const Shape* const> shapes, int dimension, int threads) {
  // Many shapes are shared out, and a few are each cut on all threads.
  const int sharing = useful_threads(threads, shapes.size(), 64);
  std::vector<std::vector<Coord>> parts = Split(sharing, shapes.size()).map([&](Share share) {
    std::vector<Coord> corners;
    for (const Shape* shape : share.of(shapes))
      append_boxes(*shape, sharing == 1 ? threads : 1, corners);
    return corners;
  });
  BoxList boxes(dimension);
  std::vector<Coord>& all = Access::coordinates(boxes) = std::move(parts[0]);
  for (const auto& part : std::span(parts).subspan(1))
    all.insert(all.end(), part.begin(), part.end());
  return boxes;
}

Shape unite_all(std::vector<const Shape*> shapes, int dimension, int threads) {
  std::erase_if(shapes, [](const Shape* shape) { return shape->empty(); });
  const std::size_t most = box_limit(shapes);
  const auto is_large = [&](const Shape* shape) { return shape->vertex_count() > most; };
  std::vector<const Shape*> large;
  std::ranges::copy_if(shapes, std::back_inserter(large), is_large);
  std::erase_if(shapes, is_large);
  const BoxList boxes = boxes_of_all(shapes, dimension, threads);
  Shape small = Shape::from_boxes(boxes, {.threads = threads});
  if (large.empty()) return small;
  // First, since a box that covers others keeps the partial results small.
  if (!small.empty()) large.insert(large.begin(), &small);
  return unite_in_rounds(std::move(large), threads);
}

/// A line meets the shape if it meets a couplet. Unlike sections, these hold each vertex once.
Shape shadow_by_couplets(const Shape& shape, int axis, int threads) {
  const std::vector<Couplet> cuts = couplets(shape, {.axis = axis, .threads = threads});
  std::vector<const Shape*> all;
  all.reserve(cuts.size());
  for (const Couplet& cut : cuts) all.push_back(&cut.shape);
  return unite_all(std::move(all), shape.dimension() - 1, threads);
}

/// A sparse plane shape has about a couplet for each brink, too many to make shapes of.
Shape planar_shadow(const Shape& shape, int axis, int threads) {
  const AxisOrder order = AxisOrder::starting_with(axis, 2);
  const VertexList swept =
      reordered(shape.vertices(), order, useful_threads(threads, shape.vertex_count()));
  BoxList brinks(1);
  Access::coordinates(brinks) = with_axes(swept.view(), std::array{1}).view().coordinates();
  return Shape::from_boxes(brinks, {.threads = threads});
}

}  // namespace
}  // namespace detail

Shape unite(std::span<const Shape> shapes, const RunOptions& options) {
  detail::check_threads(options.threads);
  if (shapes.empty()) throw std::invalid_argument("a union needs at least one shape");
  std::vector<const Shape*> all;
  for (const Shape& shape : shapes) {
    detail::check_same_dimension(shapes[0].dimension(), shape.dimension());
    all.push_back(&shape);
  }
  return detail::unite_all(std::move(all), shapes[0].dimension(), options.threads);
}

Shape project(const Shape& shape, int axis, const RunOptions& options) {
  detail::check_threads(options.threads);
  if (shape.dimension() < 2) throw std::invalid_argument("a shadow needs two or more dimensions");
  const auto by_couplets = [&] { return detail::shadow_by_couplets(shape, axis, options.threads); };
  if (shape.dimension() > 2 || shape.empty()) return by_couplets();
  const VertexView vertices = shape.vertices();
  return take_path(
      detail::Work::shadow, detail::Job({&vertices, 1}),
      [&](const detail::Lattice&) { return std::optional(by_couplets()); },
      [&] { return std::optional(detail::planar_shadow(shape, axis, options.threads)); },
      by_couplets);
}

}  // namespace ndevm
