#include "ndevm/components.hpp"

#include <algorithm>
#include <numeric>

#include "core/checks.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/sparse/sparse.hpp"
#include "ndevm/decomposition.hpp"
#include "plan/rules.hpp"
#include "reference/paper.hpp"

namespace ndevm {
namespace detail {
namespace {

Components fast_components(const VertexView& vertices, Connectivity connectivity, int threads) {
  const Frame& frame = Access::frame(vertices);
  if (frame.dimension == 1 || is_box(vertices.size(), frame.dimension)) {
    Buffer<std::size_t> ends;
    append_even_ends(vertices.size() >> frame.dimension, std::size_t{1} << frame.dimension, 0,
                     ends);
    return Access::components(frame, Buffer<Key>(Access::words(vertices)), std::move(ends));
  }
  threads = useful_threads(threads, vertices.size());
  const auto label_densely = [&](const VertexView& on_lattice) {
    return dense::components(on_lattice, connectivity, threads, run_budget(vertices.size()));
  };
  if (suits_dense(frame, vertices.size())) {
    if (std::optional<Components> found = label_densely(vertices)) return *std::move(found);
  }
  if (frame.dimension == 2) return planar::components(vertices, connectivity);
  const RankSpace space{vertices};
  if (suits_dense(space.lattice(), vertices.size())) {
    if (std::optional<Components> found = label_densely(space.on_lattice(0, space.size()).view())) {
      Access::vertices(*found) = space.restored(found->vertices());
      return *std::move(found);
    }
  }
  return sparse::components(space, connectivity, threads);
}

/// Disjoint boxes unite by XOR of their corners.
Components unite_by_label(const Frame& frame, const BoxList& boxes, const BoxLabels& found) {
  std::vector<std::uint32_t> places(found.component_count);
  for (const std::uint32_t label : found.labels) ++places[label];
  std::exclusive_scan(places.begin(), places.end(), places.begin(), 0U);
  std::vector<std::uint32_t> grouped(found.labels.size());
  for (std::uint32_t box = 0; box < grouped.size(); ++box)
    grouped[places[found.labels[box]]++] = box;

  Buffer<Key> words;
  Buffer<std::size_t> ends;
  std::uint32_t first = 0;
  for (const std::uint32_t end : places) {
    const std::size_t start = words.size();
    for (const std::uint32_t box : std::span(grouped).subspan(first, end - first)) {
      append_corners(frame, boxes.low(box).data(), boxes.high(box).data(), words);
    }
    if (end - std::exchange(first, end) > 1) keep_odd_vertices(frame, words, start);
    ends.push_back(words.size() / frame.words_per_vertex());
  }
  return Access::components(frame, std::move(words), std::move(ends));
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
  if (component >= size()) {
    throw std::invalid_argument("there is no component " + std::to_string(component));
  }
  const VertexView own = (*this)[component];
  return Access::shape(Access::frame(own), detail::Buffer<detail::Key>(Access::words(own)));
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
  return detail::fast_components(shape.vertices(), options.connectivity, options.threads);
}

LabelledRuns label_runs(const Shape& shape, Connectivity connectivity) {
  if (!shape.empty() &&
      detail::suits_dense(Access::frame(shape.vertices()), shape.vertex_count())) {
    return detail::dense::label_runs(shape.vertices(), connectivity);
  }
  const BoxGraph graph = box_graph(shape, {}, connectivity);
  const BoxLabels found = label_graph(graph);
  return Access::runs(VertexList(shape.dimension(), graph.boxes.coordinates()),
                      detail::Buffer<std::uint32_t>(found.labels), found.component_count);
}

}  // namespace ndevm
