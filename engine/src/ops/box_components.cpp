#include "ops/box_components.hpp"

#include <algorithm>
#include <numeric>

#include "boxes/linked_boxes.hpp"
#include "core/storage.hpp"
#include "ndevm/boolean.hpp"

namespace ndevm::detail {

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

std::optional<Components> components_by_boxes(const Shape& shape, Connectivity connectivity,
                                              int threads) {
  if (shape.dimension() < max_dimension || forced.leaf_tiles) return std::nullopt;
  const VertexView vertices = shape.vertices();
  // Linking takes longer for each box the more there are. Past about 40,000, a box costs as much
  // as 16 vertices do on the general path.
  const std::size_t most = std::min(vertices.size(), 40'000 + vertices.size() / 16);
  std::optional<LinkedBoxes> linked = few_boxes(vertices, most, connectivity, threads);
  if (!linked) return std::nullopt;
  const BoxGraph graph = graph_of(*std::move(linked));
  const BoxLabels all = label_graph(graph);
  std::vector<std::size_t> sizes(all.component_count);
  for (const std::uint32_t label : all.labels) ++sizes[label];
  const auto largest = static_cast<std::size_t>(std::ranges::max_element(sizes) - sizes.begin());

  // Boxes have far more corners than the shape has vertices. So the component with most boxes is
  // taken as what the others leave, and those must have few.
  if ((all.labels.size() - sizes[largest]) << max_dimension > 8 * vertices.size())
    return std::nullopt;
  BoxList boxes(max_dimension);
  BoxLabels labels{{}, all.component_count};
  for (std::size_t box = 0; box < all.labels.size(); ++box) {
    if (all.labels[box] == largest) continue;
    boxes.add(graph.boxes[box]);
    labels.labels.push_back(all.labels[box]);
  }
  const Frame& frame = Access::frame(vertices);
  const Components others = unite_by_label(frame, boxes, labels);
  const Shape rest = shape ^ others.united();
  Buffer<Key> words;
  Buffer<std::size_t> ends;
  for (std::size_t label = 0; label < others.size(); ++label) {
    Buffer<Key> copy;
    words.append(in_frame(label == largest ? rest.vertices() : others[label], frame, copy));
    ends.push_back(words.size() / frame.words_per_vertex());
  }
  return Access::components(frame, std::move(words), std::move(ends));
}

}  // namespace ndevm::detail
