#include "check/invariants.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "hash.hpp"

namespace ndevm::experiments {
std::uint64_t parity_of(VertexView vertices) {
  std::uint64_t parity = 0;
  for (const std::uint64_t hash : hash_vertices(vertices)) parity ^= hash;
  return parity;
}

std::string unless_restored(std::uint64_t parity, const Shape& shape, const char* parts) {
  if (parity == parity_of(shape.vertices())) return {};
  return fmt::format("the {} do not XOR back to the input", parts);
}

std::string tiling_violation(std::size_t count, const std::function<Box(std::size_t)>& box_at,
                             const Shape& shape) {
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

CellOracle::CellOracle(const Shape& shape)
    : dimension_(shape.dimension()), coordinates_(shape.vertices().coordinates()) {}

bool CellOracle::filled(const Point& cell) const {
  bool odd = false;
  for (std::size_t first = 0; first < coordinates_.size() && coordinates_[first] <= cell[0];
       first += dimension_) {
    odd ^= std::equal(cell.begin(), cell.begin() + dimension_, &coordinates_[first],
                      std::greater_equal<>());
  }
  return odd;
}

void add_probes(VertexView vertices, std::vector<Point>& probes) {
  for (std::size_t probe = 0; probe < std::min(probes_per_source, vertices.size()); ++probe) {
    probes.push_back(vertices[scramble(probe) % vertices.size()]);
  }
}

std::string probe_violation(const Shape& result, std::vector<Point> probes,
                            const std::function<bool(const Point&)>& expected) {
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

bool are_close(const Centroid& one, const Centroid& other, const Box& bounds) {
  for (int axis = 0; axis < max_dimension; ++axis) {
    const double reach = std::max(std::abs(static_cast<double>(bounds.low[axis])),
                                  std::abs(static_cast<double>(bounds.high[axis])));
    if (!(std::abs(one[axis] - other[axis]) <= 1e-10 * reach)) return false;
  }
  return true;
}

std::string cell_count_violation(const LabelImage& image, const Shape& shape) {
  const std::size_t cells = image.labels().size() - std::ranges::count(image.labels(), 0U);
  if (Measure(cells) == content(shape)) return {};
  return "the grid's filled cells do not add up to the shape's content";
}

std::string count_violation(std::size_t components, const Shape& shape, Connectivity connectivity) {
  const std::size_t expected = label_runs(shape, {.connectivity = connectivity}).component_count();
  if (components == expected) return {};
  return fmt::format("{} components, but the shape's runs form {}", components, expected);
}

}  // namespace ndevm::experiments
