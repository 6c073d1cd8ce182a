// A grid's values as one further axis, as the EVM papers treat grey levels.
#include <algorithm>
#include <cmath>

#include "cell_values.hpp"
#include "decimal.hpp"
#include "filling.hpp"
#include "ndevm/support/refuse.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

std::vector<std::size_t> cell_strides(const Grid& grid) {
  std::vector<std::size_t> strides(grid.sizes.size());
  std::size_t stride = 1;
  for (std::size_t at = 0; at < strides.size(); ++at) {
    const std::size_t axis =
        grid.order == CellOrder::first_axis_fastest ? at : strides.size() - 1 - at;
    strides[axis] = stride;
    stride *= grid.sizes[axis];
  }
  return strides;
}

/// Scaled values are only nearly whole, so they are rounded here before the engine sees them.
std::vector<Coord> column_heights(const Grid& grid, Threshold threshold,
                                  std::span<const std::uint8_t> flags) {
  std::vector<Coord> heights(cell_count(grid));
  const double tolerance = scaling_error(grid);
  with_cell_values(grid, [&](auto value_at) {
    for (std::size_t index = 0; index < heights.size(); ++index) {
      const long double value = value_at(index);
      if (!(value > 0 && value >= threshold.value_or(0)) || (!flags.empty() && flags[index] == 0)) {
        continue;
      }
      if (!(value < 0x1p62 && std::abs(value - std::round(value)) <= tolerance)) {
        std::vector<std::size_t> cell = cell_strides(grid);
        for (std::size_t axis = 0; axis < cell.size(); ++axis) {
          cell[axis] = index / cell[axis] % grid.sizes[axis];
        }
        refuse("cell ({}) holds {:g}, but --values-as-axis needs whole values below 2^62",
               fmt::join(cell, ", "), value);
      }
      heights[index] = std::llround(value);
    }
  });
  return heights;
}

}  // namespace

Shape height_field(const Grid& grid, Threshold threshold, std::span<const std::uint8_t> flags,
                   const Limits& limits) {
  const std::size_t axes = grid.sizes.size();
  if (axes >= max_dimension) refuse("--values-as-axis would pass {} dimensions", max_dimension);
  const std::vector<Coord> heights = column_heights(grid, threshold, flags);
  std::optional<Shape> columns = shape_from_values_within(
      limits.max_vertices,
      {grid.sizes, CellType::int64, grid.order, std::as_bytes(std::span(heights))});
  if (columns) return std::move(*columns);
  refuse_vertex_count(limits);
}

Geometry with_value_axis(Geometry geometry) {
  geometry.spacing.push_back(1);
  geometry.has_value_axis = true;
  if (geometry.directions.empty()) return geometry;
  const std::size_t used = space_axes(geometry).size();
  geometry.directions.push_back(used < 3 ? completed_basis(geometry)[used] : WorldVector{});
  geometry.nrrd_space.clear();
  geometry.unused_steps.clear();
  if (used < 3) geometry.qform.reset();
  return geometry;
}

}  // namespace ndevm::formats
