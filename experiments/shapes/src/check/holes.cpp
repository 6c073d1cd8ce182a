#include "check/holes.hpp"

namespace ndevm::experiments {
namespace {

/// By inclusion and exclusion over neighbouring sections, which are joined where they share cells
/// (`face`) or where their closures meet (`full`).
std::int64_t euler_by_sections(const Shape& shape, bool is_face) {
  if (shape.dimension() == 1) return static_cast<std::int64_t>(shape.vertex_count() / 2);
  std::int64_t slabs = 0;
  std::int64_t planes = 0;
  Shape before(shape.dimension() - 1);
  for (Section& section : sections(shape)) {
    slabs += euler_by_sections(section.shape, is_face);
    planes += euler_by_sections(is_face ? before & section.shape : before | section.shape, is_face);
    before = std::move(section.shape);
  }
  return is_face ? slabs - planes : planes + euler_by_sections(before, is_face) - slabs;
}

}  // namespace

std::optional<Components> cavities_of(const Shape& shape, Connectivity connectivity) {
  const int dimension = shape.dimension();
  Box room = shape.bounds().value_or(Box{});
  for (int axis = 0; axis < dimension; ++axis) {
    if (__builtin_sub_overflow(room.low[axis], 1, &room.low[axis]) ||
        __builtin_add_overflow(room.high[axis], 1, &room.high[axis])) {
      return std::nullopt;
    }
  }
  const Components gaps =
      components(Shape::box(dimension, room) - shape, {.connectivity = connectivity});
  std::vector<std::size_t> bounded;
  for (std::size_t gap = 0; gap < gaps.size(); ++gap) {
    const VertexView vertices = gaps[gap];
    if (vertices[0][0] != room.low[0] && vertices[vertices.size() - 1][0] != room.high[0]) {
      bounded.push_back(gap);
    }
  }
  return gaps.selected(bounded);
}

std::string filled_holes_violation(const Shape& result, const Shape& shape) {
  const std::optional<Components> holes = cavities_of(shape, Connectivity::face);
  if (!holes) return {};
  return unless_restored(parity_of(result.vertices()) ^ parity_of(holes->vertices()), shape,
                         "result and the holes");
}

std::string euler_violation(std::int64_t euler, const Shape& shape, Connectivity connectivity) {
  const int dimension = shape.dimension();
  // Each axis multiplies the work by about twice the number of sections.
  const bool is_small = dimension <= 3 && shape.vertex_count() <= 2000;
  const std::int64_t expected =
      is_small ? euler_by_sections(shape, connectivity == Connectivity::face)
               : euler_number(shape.reordered(AxisOrder::starting_with(dimension - 1, dimension)),
                              {connectivity});
  if (euler == expected) return {};
  return fmt::format("the Euler number is {}, but {} {}", euler,
                     is_small ? "the sections give" : "another order of the axes gives", expected);
}

}  // namespace ndevm::experiments
