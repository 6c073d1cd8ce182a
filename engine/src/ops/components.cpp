#include "ndevm/components.hpp"

#include <algorithm>

#include "core/checks.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/sparse/sparse.hpp"
#include "ndevm/decomposition.hpp"
#include "ops/box_components.hpp"
#include "ops/cellwise.hpp"
#include "ops/lowest_cells.hpp"
#include "plan/costs.hpp"
#include "reference/paper.hpp"

namespace ndevm {
namespace detail {
namespace {

Components fast_components(const Shape& shape, Connectivity connectivity, int threads) {
  const VertexView vertices = shape.vertices();
  const Frame& frame = Access::frame(vertices);
  if (frame.dimension == 1 || is_box(vertices.size(), frame.dimension)) {
    Buffer<std::size_t> ends;
    append_even_ends(vertices.size() >> frame.dimension, std::size_t{1} << frame.dimension, 0,
                     ends);
    return Access::components(frame, Buffer<Key>(Access::words(vertices)), std::move(ends));
  }
  const Job job({&vertices, 1}, threads);
  const SizeWatch watch = watch_corners(job);
  return take_path(
      Work::components, job,
      [&](const Lattice& lattice) {
        std::optional<Components> found = dense::components(
            lattice.operands[0], connectivity, job.threads, dense_budget(Work::components, job));
        if (found) lattice.restore(Access::vertices(*found));
        return found;
      },
      [&] { return std::optional(planar::components(vertices, connectivity, job.threads, watch)); },
      [&](const RankSpace& space) {
        if (is_plainly_one_piece(vertices)) {
          return Access::components(frame, Buffer<Key>(Access::words(vertices)),
                                    Buffer<std::size_t>(1, vertices.size()));
        }
        std::optional<Components> found = components_by_boxes(shape, connectivity, job.threads);
        if (found) return *std::move(found);
        return sparse::components(space, connectivity, job.threads, watch);
      });
}

void check_component(std::size_t component, std::size_t count) {
  if (component >= count) {
    throw std::invalid_argument("there is no component " + std::to_string(component));
  }
}

}  // namespace
}  // namespace detail

using detail::Access;

Components::Components(int dimension, std::span<const Shape> shapes) : vertices_(dimension) {
  std::vector<Coord> coordinates;
  for (const Shape& shape : shapes) {
    detail::check_same_dimension(dimension, shape.dimension());
    if (shape.empty()) throw std::invalid_argument("a component cannot be empty");
    const std::vector<Coord> own = shape.vertices().coordinates();
    coordinates.insert(coordinates.end(), own.begin(), own.end());
    ends_.push_back(coordinates.size() / dimension);
  }
  vertices_ = VertexList(dimension, coordinates);
}

Shape Components::shape(std::size_t component) const {
  detail::check_component(component, size());
  const VertexView own = (*this)[component];
  const detail::Frame frame = detail::tight_frame(own);
  return Access::shape(frame, detail::reframed(own, frame));
}

Components Components::selected(std::span<const std::size_t> positions) const {
  const detail::Frame& frame = Access::frame(vertices());
  detail::Buffer<detail::Key> words;
  detail::Buffer<std::size_t> ends;
  for (const std::size_t position : positions) {
    detail::check_component(position, size());
    words.append(Access::words((*this)[position]));
    ends.push_back(words.size() / frame.words_per_vertex());
  }
  return Access::components(frame, std::move(words), std::move(ends));
}

Shape Components::united() const {
  const detail::Frame& frame = Access::frame(vertices());
  detail::Buffer<detail::Key> words(Access::words(vertices()));
  if (size() > 1) detail::keep_odd_vertices(frame, words, 0);
  return Access::shape(frame, std::move(words));
}

Components Components::sorted() const {
  std::vector<std::span<const detail::Key>> parts;
  for (std::size_t index = 0; index < size(); ++index)
    parts.push_back(Access::words((*this)[index]));
  std::ranges::sort(parts, std::ranges::lexicographical_compare);
  const detail::Frame& frame = Access::frame(vertices());
  detail::Buffer<detail::Key> words;
  detail::Buffer<std::size_t> ends;
  words.reserve(Access::words(vertices()).size());
  for (const std::span<const detail::Key> part : parts) {
    words.append(part);
    ends.push_back(words.size() / frame.words_per_vertex());
  }
  return Access::components(frame, std::move(words), std::move(ends));
}

Components components(const Shape& shape, const LabellingOptions& options) {
  detail::check_threads(options.threads);
  if (options.variant == LabellingVariant::paper && options.connectivity != Connectivity::face) {
    throw std::invalid_argument("the paper variant knows face connectivity only");
  }
  if (shape.empty()) return {shape.dimension(), {}};
  const detail::Frame& frame = Access::frame(shape.vertices());
  switch (options.variant) {
    case LabellingVariant::paper:
      return detail::paper::components(shape.vertices());
    case LabellingVariant::oudb: {
      const BoxList boxes = decompose(shape, {.model = BoxModel::oudb});
      return detail::unite_by_label(frame, boxes, label_oudb(boxes, options.connectivity));
    }
    case LabellingVariant::cudb: {
      const BoxGraph graph = box_graph(shape, {}, options.connectivity);
      return detail::unite_by_label(frame, graph.boxes, label_graph(graph));
    }
    case LabellingVariant::fast:
      break;
  }
  return detail::fast_components(shape, options.connectivity, options.threads);
}

LabelledRuns label_runs(const Shape& shape, const ConnectivityOptions& options) {
  const VertexView vertices = shape.vertices();
  const detail::Job job({&vertices, 1}, options.threads);
  const auto by_boxes = [&] {
    const BoxGraph graph = box_graph(shape, {.threads = options.threads}, options.connectivity);
    const BoxLabels found = label_graph(graph);
    return Access::runs(VertexList(shape.dimension(), graph.boxes.coordinates()),
                        detail::Buffer<std::uint32_t>(found.labels), found.component_count);
  };
  if (shape.empty()) return by_boxes();
  return detail::take_path(
      detail::Work::runs, job,
      [&](const detail::Lattice&) {
        return detail::dense::label_runs(vertices, options.connectivity,
                                         dense_budget(detail::Work::runs, job));
      },
      detail::no_driver, by_boxes);
}

}  // namespace ndevm
