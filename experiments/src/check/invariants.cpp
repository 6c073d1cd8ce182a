#include "check/invariants.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

#include "hash.hpp"

namespace ndevm::experiments {
namespace {

// XOR of shapes is XOR of their vertex sets, so the XOR of the vertices' hashes stands for a shape.
std::uint64_t parity_of(VertexView vertices) {
  std::uint64_t parity = 0;
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    parity ^= hash_point(vertices[index], vertices.dimension());
  }
  return parity;
}

std::uint64_t parity_at(Coord position, const Shape& part) {
  std::uint64_t parity = 0;
  for (std::size_t index = 0; index < part.vertex_count(); ++index) {
    Point point = part.vertices()[index];
    std::shift_right(point.begin(), point.end(), 1);
    point[0] = position;
    parity ^= hash_point(point, part.dimension() + 1);
  }
  return parity;
}

std::string unless_restored(std::uint64_t parity, const Shape& shape, const char* parts) {
  if (parity == parity_of(shape.vertices())) return {};
  return fmt::format("the {} do not XOR back to the input", parts);
}

template <class BoxAt>
std::string tiling_violation(std::size_t count, BoxAt box_at, const Shape& shape) {
  const int dimension = shape.dimension();
  std::uint64_t parity = 0;
  std::uint64_t cells = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const Box box = box_at(index);
    cells += box_content(box, dimension);
    for (unsigned corner = 0; corner < 1U << dimension; ++corner) {
      Point point = box.low;
      for (int axis = 0; axis < dimension; ++axis) {
        if ((corner >> axis & 1) != 0) point[axis] = box.high[axis];
      }
      parity ^= hash_point(point, dimension);
    }
  }
  if (cells != content(shape).limbs()[0]) return "the boxes do not add up to the input's content";
  return unless_restored(parity, shape, "boxes");
}

/// Finds whether a cell is filled from the definition: an odd number of vertices lie at or below
/// its low corner on every axis.
class CellOracle {
 public:
  explicit CellOracle(const Shape& shape)
      : dimension_(shape.dimension()), coordinates_(shape.vertices().coordinates()) {}

  bool filled(const Point& cell) const {
    bool odd = false;
    for (std::size_t first = 0; first < coordinates_.size() && coordinates_[first] <= cell[0];
         first += dimension_) {
      odd ^= std::equal(cell.begin(), cell.begin() + dimension_, &coordinates_[first],
                        std::greater_equal<>());
    }
    return odd;
  }

 private:
  int dimension_;
  std::vector<Coord> coordinates_;
};

constexpr std::size_t probes_per_source = 16;

void add_probes(VertexView vertices, std::vector<Point>& probes) {
  for (std::size_t probe = 0; probe < std::min(probes_per_source, vertices.size()); ++probe) {
    probes.push_back(vertices[scramble(probe) % vertices.size()]);
  }
}

template <class Expected>
std::string probe_violation(const Shape& result, std::vector<Point> probes, Expected expected) {
  add_probes(result.vertices(), probes);
  const CellOracle oracle(result);
  for (const Point& cell : probes) {
    if (oracle.filled(cell) == expected(cell)) continue;
    return fmt::format("the cell at ({}) should be {}",
                       fmt::join(cell.begin(), cell.begin() + result.dimension(), ", "),
                       expected(cell) ? "filled" : "empty");
  }
  return {};
}

}  // namespace

std::string violation(const Components& components, const Shape& shape) {
  for (std::size_t index = 0; index < components.size(); ++index) {
    if (components[index].empty()) return "a component is empty";
  }
  return unless_restored(parity_of(components.vertices()), shape, "components");
}

std::string violation(const Boundary& boundary, const Shape& shape) {
  const VertexView listed = boundary.vertices();
  for (int k = 1; k < boundary.dimension(); ++k) {
    if (std::ranges::any_of(boundary.elements(k).indices(),
                            [&](std::uint32_t index) { return index >= listed.size(); })) {
      return "an element refers to a vertex that is not listed";
    }
  }
  // Open addressing: this runs on every shape, and must not cost more than the call it checks.
  std::vector<std::uint64_t> table(std::bit_ceil(2 * listed.size() + 1));
  const auto find = [&](const Point& point) -> std::pair<std::uint64_t&, std::uint64_t> {
    const std::uint64_t hash = hash_point(point, shape.dimension()) | std::uint64_t{1} << 63;
    std::size_t slot = hash & (table.size() - 1);
    while (table[slot] != 0 && table[slot] != hash) slot = (slot + 1) & (table.size() - 1);
    return {table[slot], hash};
  };
  for (std::size_t index = 0; index < listed.size(); ++index) {
    const auto [slot, hash] = find(listed[index]);
    if (slot != 0) return "a vertex is listed twice";
    slot = hash;
  }
  const VertexView extreme = shape.vertices();
  for (std::size_t index = 0; index < extreme.size(); ++index) {
    if (find(extreme[index]).first == 0) return "an extreme vertex is not a boundary vertex";
  }
  return {};
}

std::string violation(const BoxList& boxes, const Shape& shape) {
  return tiling_violation(
      boxes.size(), [&](std::size_t box) { return boxes[box]; }, shape);
}

std::string violation(const BoxGraph& graph, const Shape& shape) {
  if (graph.neighbours.size() != graph.boxes.size()) return "a box has no list of neighbours";
  for (std::uint32_t box = 0; box < graph.boxes.size(); ++box) {
    for (const std::uint32_t other : graph.neighbours[box]) {
      if (other >= graph.boxes.size() ||
          !std::ranges::binary_search(graph.neighbours[other], box)) {
        return "a box is not among its neighbour's neighbours";
      }
    }
  }
  return violation(graph.boxes, shape);
}

std::string violation(const LabelledRuns& runs, const Shape& shape) {
  return tiling_violation(
      runs.size(), [&](std::size_t run) { return runs.box(run); }, shape);
}

std::string violation(const std::vector<Section>& sections, const Shape& shape) {
  std::uint64_t parity = 0;
  for (const auto& [from, to, part] : sections) {
    parity ^= parity_at(from, part) ^ parity_at(to, part);
  }
  return unless_restored(parity, shape, "sections");
}

std::string violation(const std::vector<Couplet>& couplets, const Shape& shape) {
  std::uint64_t parity = 0;
  for (const auto& [position, part] : couplets) parity ^= parity_at(position, part);
  return unless_restored(parity, shape, "couplets");
}

std::string violation(const std::vector<Differences>& differences, const Shape& shape) {
  std::uint64_t parity = 0;
  for (const auto& [position, forward, backward] : differences) {
    parity ^= parity_at(position, forward) ^ parity_at(position, backward);
  }
  return unless_restored(parity, shape, "differences");
}

std::string boolean_violation(const Shape& result, BooleanOperation operation, const Shape& left,
                              const Shape& right) {
  if (operation == BooleanOperation::exclusive_or) {
    return unless_restored(parity_of(result.vertices()) ^ parity_of(right.vertices()), left,
                           "result and the second operand");
  }
  std::vector<Point> probes;
  add_probes(left.vertices(), probes);
  add_probes(right.vertices(), probes);
  const CellOracle first(left);
  const CellOracle second(right);
  return probe_violation(result, probes, [&](const Point& cell) {
    if (operation == BooleanOperation::unite) return first.filled(cell) || second.filled(cell);
    return first.filled(cell) && second.filled(cell) == (operation == BooleanOperation::intersect);
  });
}

std::string union_violation(const Shape& result, const BoxList& boxes) {
  std::vector<Point> probes;
  for (std::size_t probe = 0; probe < std::min(probes_per_source, boxes.size()); ++probe) {
    probes.push_back(boxes[scramble(probe) % boxes.size()].low);
  }
  return probe_violation(result, probes, [&](const Point& cell) {
    for (std::size_t box = 0; box < boxes.size(); ++box) {
      const auto low = boxes.low(box);
      const auto high = boxes.high(box);
      if (std::equal(low.begin(), low.end(), cell.begin(), std::less_equal<>()) &&
          std::equal(high.begin(), high.end(), cell.begin(), std::greater<>())) {
        return true;
      }
    }
    return false;
  });
}

std::string cell_count_violation(const LabelImage& image, const Shape& shape) {
  const std::size_t cells = image.labels().size() - std::ranges::count(image.labels(), 0U);
  if (Measure(cells) == content(shape)) return {};
  return "the grid's filled cells do not add up to the shape's content";
}

std::string count_violation(std::size_t components, const Shape& shape, Connectivity connectivity) {
  const std::size_t expected = label_runs(shape, connectivity).component_count();
  if (components == expected) return {};
  return fmt::format("{} components, but the shape's runs form {}", components, expected);
}

std::string content_violation(const Measure& measure, const Shape& shape) {
  const BoxList boxes = decompose(shape);
  std::uint64_t cells = 0;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    cells += box_content(boxes[box], boxes.dimension());
  }
  return cells == measure.limbs()[0] ? "" : "the content is not that of the shape's boxes";
}

std::string boundary_content_violation(const Measure& measure, const Shape& shape) {
  const AxisOrder turned = AxisOrder::starting_with(shape.dimension() - 1, shape.dimension());
  if (measure == boundary_content(shape.reordered(turned))) return {};
  return "the boundary content depends on the order of the axes";
}

std::string collision_violation(const std::vector<ShapePair>& pairs,
                                std::span<const Shape> shapes) {
  if (std::ranges::adjacent_find(pairs, std::greater_equal<>()) != pairs.end()) {
    return "the pairs are not in rising order";
  }
  std::vector<std::optional<Box>> bounds;
  for (const Shape& shape : shapes) bounds.push_back(shape.bounds());
  for (const auto& [first, second] : pairs) {
    if (first >= second || second >= shapes.size()) return "a pair does not name two shapes";
    const std::optional<Box>& one = bounds[first];
    const std::optional<Box>& other = bounds[second];
    if (!one || !other || !std::ranges::equal(one->low, other->high, std::less_equal<>()) ||
        !std::ranges::equal(other->low, one->high, std::less_equal<>())) {
      return fmt::format("shapes {} and {} cannot touch", first, second);
    }
  }
  return {};
}

}  // namespace ndevm::experiments
