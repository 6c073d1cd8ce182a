// The dense operations that treat each cell alone.
#include "bits/cells.hpp"
#include "core/truth.hpp"
#include "drivers/dense/dense.hpp"

namespace ndevm::detail::dense {
namespace {

/// The lattice points that a filled cell touches.
BitArray touched_points(const VertexView& vertices, const Frame& lattice) {
  BitArray points = cells_of(vertices, lattice);
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    const BitArray before = points;
    const Shifted below = Shifted::below(before.data(), lattice.stride[axis]);
    Word* const words = points.data();
    for (std::size_t index = 0, size = points.size(); index < size; ++index) {
      words[index] |= below[index];
    }
  }
  return points;
}

}  // namespace

std::optional<Shape> unite_boxes(const BoxList& boxes, const Frame& lattice, std::size_t budget) {
  BitArray cells(lattice);
  const int last = lattice.dimension - 1;
  for (std::size_t box = 0, count = boxes.size(); box < count; ++box) {
    std::array<Key, max_dimension> lengths{};
    Key rows = 1;
    Key corner = 0;
    for (int axis = 0; axis <= last; ++axis) {
      const Key low = lattice.offset(axis, boxes.low(box)[axis]);
      lengths[axis] = lattice.offset(axis, boxes.high(box)[axis]) - low;
      corner += low * lattice.stride[axis];
      if (axis < last) rows *= lengths[axis];
    }
    const Key steps = rows * words_for(lengths[last]);
    if (steps > budget) return std::nullopt;
    budget -= steps;
    for_each_row(lattice.dimension, lattice.stride.data(), lengths.data(), corner,
                 [&](Key start, Key length) { set_range(cells.data(), start, start + length); });
  }
  return Access::shape(lattice, vertices_of(std::move(cells), lattice));
}

VertexList combine(const VertexView& left, BooleanOperation operation, const VertexView& right,
                   const Frame& lattice) {
  BitArray cells = cells_of(left, lattice);
  const BitArray others = cells_of(right, lattice);
  std::transform(cells.begin(), cells.end(), others.begin(), cells.begin(),
                 [operation](Word one, Word other) { return apply(operation, one, other); });
  return Access::list(lattice, vertices_of(std::move(cells), lattice));
}

bool touch(const VertexView& left, const VertexView& right, const Frame& lattice) {
  const BitArray points = touched_points(left, lattice);
  const BitArray others = touched_points(right, lattice);
  return !std::equal(points.begin(), points.end(), others.begin(),
                     [](Word one, Word other) { return (one & other) == 0; });
}

std::pair<VertexList, VertexList> oriented_couplets(const VertexView& vertices) {
  const Frame& lattice = Access::frame(vertices);
  const BitArray cells = cells_of(vertices);
  BitArray forward(lattice);
  BitArray backward(lattice);
  split_differences(Shifted::below(cells.data(), lattice.stride[0]), {cells.data(), 0},
                    cells.size(), forward.data(), backward.data());
  return {Access::list(lattice, vertices_of(std::move(forward), lattice, 1)),
          Access::list(lattice, vertices_of(std::move(backward), lattice, 1))};
}

std::uint64_t cell_count(const VertexView& vertices) { return count_bits(cells_of(vertices)); }

std::array<std::uint64_t, max_dimension> facet_counts(const VertexView& vertices) {
  const Frame& lattice = Access::frame(vertices);
  const BitArray cells = cells_of(vertices);
  std::array<std::uint64_t, max_dimension> counts{};
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    BitArray changes = cells;
    differentiate(changes, {&lattice.stride[axis], 1});
    counts[axis] = count_bits(changes);
  }
  return counts;
}

}  // namespace ndevm::detail::dense
