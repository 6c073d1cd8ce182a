// The complement is taken within a box around the shape. A part of it is bounded unless it reaches
// a side of that box, so no coordinate outside the box is needed, and none can overflow.
#include "ops/holes.hpp"

#include "bits/cells.hpp"
#include "bits/flood.hpp"
#include "bits/run_labeller.hpp"
#include "core/storage.hpp"
#include "masks/mask.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/morphology.hpp"
#include "ops/lowest_cells.hpp"
#include "plan/plan.hpp"

namespace ndevm::detail {
namespace {

/// The cells of the lattice that are at least `inset` from its sides.
BitArray box_of_cells(const Frame& lattice, Key inset) {
  BitArray cells(lattice);
  std::array<Key, max_dimension> lengths{};
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    if (lattice.extent(axis) <= 1 + 2 * inset) return cells;
    lengths[axis] = lattice.extent(axis) - 1 - 2 * inset;
  }
  for_each_row(lattice.dimension, lattice.stride.data(), lengths.data(),
               inset * BitArray::reach(lattice, 0),
               [&](Key start, Key length) { set_range(cells.data(), start, start + length); });
  return cells;
}

/// Labels the runs of empty cells, and traces no vertices.
std::size_t count_enclosed(const BitArray& cells, const Frame& lattice, Connectivity empty_space) {
  const auto without = [](Word some, Word others) { return some & ~others; };
  BitArray empty = box_of_cells(lattice, 0);
  std::transform(empty.begin(), empty.end(), cells.begin(), empty.begin(), without);
  RunLabeller runs;
  runs.label(empty, lattice, 0, empty_space);

  BitArray rim = box_of_cells(lattice, 1);
  std::transform(empty.begin(), empty.end(), rim.begin(), rim.begin(), without);
  // One cell of each stretch is enough.
  Word carry = 0;
  for (Word& word : rim) word &= ~(word << 1 | std::exchange(carry, word >> 63));
  Buffer<Key> outermost;
  append_positions(rim, 0, outermost);
  Buffer<std::uint8_t> is_open(runs.component_count(), 0);
  for (const Key cell : outermost) is_open[runs.label_at(cell)] = 1;
  return std::ranges::count(is_open, 0);
}

Components traced_holes(const Shape& shape, Connectivity empty_space, int threads) {
  if (plainly_has_no_hole(shape.vertices())) return {shape.dimension(), {}};
  const Frame box = tight_frame(shape.vertices());
  const Components parts =
      components(complement(shape), {.connectivity = empty_space, .threads = threads});
  const auto is_on_a_side = [&](const Point& vertex) {
    for (int axis = 0; axis < box.dimension; ++axis) {
      if (vertex[axis] == box.low[axis] || vertex[axis] == box.high[axis]) return true;
    }
    return false;
  };
  std::vector<std::size_t> bounded;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (std::none_of(parts[part].begin(), parts[part].end(), is_on_a_side)) bounded.push_back(part);
  }
  return parts.selected(bounded);
}

}  // namespace

std::size_t count_holes(const Shape& shape, Connectivity empty_space, int threads) {
  if (const Mask* mask = mask_for(Work::holes, shape, threads)) {
    return count_enclosed(mask->cells(), mask->layout.lattice, empty_space);
  }
  const VertexView vertices = shape.vertices();
  return take_path(
      Work::holes, Job({&vertices, 1}),
      [&](const Lattice& lattice) {
        return std::optional(count_enclosed(cells_of(vertices), lattice.frame, empty_space));
      },
      no_driver, [&] { return traced_holes(shape, empty_space, threads).size(); });
}

Shape with_holes_filled(const Shape& shape, int threads) {
  if (const Mask* mask = mask_for(Work::holes, shape, threads)) {
    BitArray cells = mask->copy_of_cells();
    fill_enclosed(cells, mask->layout.lattice);
    return shape_of(mask->layout, std::move(cells), threads);
  }
  const VertexView vertices = shape.vertices();
  return take_path(
      Work::holes, Job({&vertices, 1}),
      [&](const Lattice& lattice) {
        BitArray cells = cells_of(vertices);
        fill_enclosed(cells, lattice.frame);
        return std::optional(
            Access::shape(lattice.frame, vertices_of(std::move(cells), lattice.frame)));
      },
      no_driver, [&] { return shape ^ traced_holes(shape, Connectivity::face, threads).united(); });
}

}  // namespace ndevm::detail
