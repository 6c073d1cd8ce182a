#include "check/answer.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "hash.hpp"

namespace ndevm::experiments {
namespace {

std::uint64_t hash_in_order(std::span<const std::uint64_t> vertices, int dimension) {
  return std::accumulate(vertices.begin(), vertices.end(), std::uint64_t(dimension), chain);
}

std::uint64_t total_edge_length(const Boundary& boundary) {
  const VertexView vertices = boundary.vertices();
  const IndexLists& edges = boundary.elements(1);
  std::uint64_t length = 0;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    const auto ends = edges[edge];
    if (ends.size() != 2 || std::max(ends[0], ends[1]) >= vertices.size()) continue;
    const Point from = vertices[ends[0]];
    const Point to = vertices[ends[1]];
    for (int axis = 0; axis < 2; ++axis) {
      length += static_cast<std::uint64_t>(std::max(from[axis], to[axis])) -
                static_cast<std::uint64_t>(std::min(from[axis], to[axis]));
    }
  }
  return length;
}

}  // namespace

// Each step of a hash waits for the one before, so many are advanced together, an axis at a time.
std::vector<std::uint64_t> hash_vertices(VertexView vertices) {
  constexpr std::size_t together = 512;
  const auto dimension = static_cast<std::size_t>(vertices.dimension());
  std::vector<std::uint64_t> hashes(vertices.size(), dimension);
  for (std::size_t first = 0; first < hashes.size(); first += together) {
    const auto part = std::span(hashes).subspan(first, std::min(together, hashes.size() - first));
    const std::vector<Coord> coordinates = vertices.subview(first, part.size()).coordinates();
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      for (std::size_t at = 0; at < part.size(); ++at) {
        part[at] = chain(part[at], static_cast<std::uint64_t>(coordinates[at * dimension + axis]));
      }
    }
  }
  return hashes;
}

std::uint64_t hash_box(const BoxList& boxes, std::size_t box) {
  return chain(hash_coordinates(boxes.low(box)), hash_coordinates(boxes.high(box)));
}

Answer counted_answer(std::uint64_t size, std::uint64_t hash, const char* fact, std::size_t count) {
  return {size, to_hex(chain(hash, count)), {{fact, std::to_string(count)}}};
}

void add_to(Digest& digest, const Measure& measure) {
  for (const std::uint64_t limb : measure.limbs()) digest.add(limb);
}

void add_to(Digest& digest, const Shape& shape) { digest.add(digest_of(shape)); }

std::uint64_t digest_of(const Shape& shape) {
  return hash_in_order(hash_vertices(shape.vertices()), shape.dimension());
}

std::uint64_t digest_of(const BoxList& boxes) {
  std::uint64_t sum = 0;
  for (std::size_t box = 0; box < boxes.size(); ++box) sum += hash_box(boxes, box);
  return chain(sum, boxes.dimension());
}

std::uint64_t box_content(const Box& box, int dimension) {
  std::uint64_t product = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    product *=
        static_cast<std::uint64_t>(box.high[axis]) - static_cast<std::uint64_t>(box.low[axis]);
  }
  return product;
}

Answer answer_of(const Shape& shape) {
  return {shape.vertex_count(),
          to_hex(digest_of(shape)),
          {{"extreme_vertices", std::to_string(shape.vertex_count())},
           {"content", content(shape).to_string()}}};
}

Answer answer_of(const Boundary& boundary) {
  const VertexView vertices = boundary.vertices();
  const std::vector<std::uint64_t> hashes = hash_vertices(vertices);
  std::uint64_t hash = std::reduce(hashes.begin(), hashes.end());
  std::uint64_t size = vertices.size();
  for (int k = 1; k < boundary.dimension(); ++k) {
    hash = chain(hash, hash_lists(boundary.elements(k), hashes,
                                  [](std::size_t, std::uint64_t sum) { return scramble(sum); }));
    size += boundary.elements(k).indices().size();
  }
  Answer answer = counted_answer(size, hash, "vertices", vertices.size());
  if (boundary.dimension() > 1) answer.facts["edges"] = std::to_string(boundary.elements(1).size());
  if (boundary.dimension() == 2) {
    answer.facts["edge_length"] = std::to_string(total_edge_length(boundary));
  }
  return answer;
}

Answer answer_of(const Components& components) {
  const std::vector<std::uint64_t> hashes = hash_vertices(components.vertices());
  std::span rest(hashes);
  std::uint64_t sum = 0;
  for (const VertexView component : components) {
    sum += hash_in_order(rest.first(component.size()), component.dimension());
    rest = rest.subspan(component.size());
  }
  return counted_answer(components.vertices().size(), sum, "components", components.size());
}

Answer answer_of(const LabelImage& image) {
  std::uint64_t hash = 0;
  for (const std::uint32_t label : image.labels()) hash = chain(hash, label);
  const std::size_t cells = image.labels().size();
  Answer answer = counted_answer(cells, hash, "components", image.component_count());
  answer.facts["content"] = std::to_string(cells - std::ranges::count(image.labels(), 0U));
  return answer;
}

Answer answer_of(const CellMask& mask) {
  std::uint64_t hash = mask.cells.size();
  std::size_t filled = 0;
  for (std::size_t first = 0; first < mask.cells.size(); first += 64) {
    std::uint64_t bits = 0;
    for (std::size_t cell = first; cell < std::min(first + 64, mask.cells.size()); ++cell) {
      bits = bits << 1 | (mask.cells[cell] != 0 ? 1 : 0);
    }
    hash = chain(hash, bits);
    filled += std::popcount(bits);
  }
  return counted_answer(mask.cells.size(), hash, "content", filled);
}

std::uint32_t rounded_bits(double value) {
  // Adding zero gives -0 the bits of 0.
  return std::bit_cast<std::uint32_t>(static_cast<float>(value) + 0.0F);
}

Answer answer_of(const BoxList& boxes) {
  return counted_answer(boxes.size() << boxes.dimension(), digest_of(boxes), "boxes", boxes.size());
}

}  // namespace ndevm::experiments
