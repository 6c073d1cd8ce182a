#include "height_field.hpp"

#include <algorithm>
#include <cmath>

#include "cell_values.hpp"
#include "decimal.hpp"
#include "refuse.hpp"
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

/// Steps to the next corner of the grid, last axis fastest. False after the last one.
bool next_corner(std::vector<std::size_t>& corner, const std::vector<std::size_t>& sizes) {
  for (std::size_t axis = corner.size(); axis-- > 0;) {
    if (++corner[axis] <= sizes[axis]) return true;
    corner[axis] = 0;
  }
  return false;
}

}  // namespace

// The columns are disjoint, so the extreme vertices are the corners that an odd number of them
// share. Above a corner of the grid, those are the heights that an odd number of the 2^n cells
// around it have, where an empty cell has the height 0.
Shape height_field(const Grid& grid, Threshold threshold, std::span<const std::uint8_t> flags,
                   const Limits& limits) {
  const std::size_t axes = grid.sizes.size();
  if (axes >= max_dimension) refuse("--values-as-axis would pass {} dimensions", max_dimension);
  const std::vector<Coord> heights = column_heights(grid, threshold, flags);
  if (heights.empty()) return Shape(static_cast<int>(axes) + 1);
  const std::vector<std::size_t> strides = cell_strides(grid);
  std::vector<Coord> coordinates;
  std::vector<Coord> around(std::size_t{1} << axes);
  std::vector<std::size_t> corner(axes);
  do {
    for (std::size_t sides = 0; sides < around.size(); ++sides) {
      std::size_t index = 0;
      bool inside = true;
      for (std::size_t axis = 0; axis < axes; ++axis) {
        const std::size_t cell = corner[axis] - (sides >> axis & 1);
        inside &= cell < grid.sizes[axis];
        index += cell * strides[axis];
      }
      around[sides] = inside ? heights[index] : 0;
    }
    std::ranges::sort(around);
    for (std::size_t at = 0; at < around.size(); ++at) {
      if (at + 1 < around.size() && around[at] == around[at + 1]) {
        ++at;
        continue;
      }
      coordinates.insert(coordinates.end(), corner.begin(), corner.end());
      coordinates.push_back(around[at]);
    }
    check_vertex_count(coordinates.size() / (axes + 1), limits);
  } while (next_corner(corner, grid.sizes));
  return Shape::from_vertices(static_cast<int>(axes) + 1, coordinates);
}

Geometry with_value_axis(Geometry geometry) {
  geometry.spacing.push_back(1);
  if (geometry.directions.empty()) return geometry;
  const std::size_t used = space_axes(geometry).size();
  geometry.directions.push_back(used < 3 ? completed_basis(geometry)[used] : WorldVector{});
  geometry.nrrd_space.clear();
  geometry.unused_steps.clear();
  return geometry;
}

}  // namespace ndevm::formats
