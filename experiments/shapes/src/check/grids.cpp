#include "check/grids.hpp"

#include <algorithm>

namespace ndevm::experiments {

Box window_of(const GridView& grid) {
  Box window;
  std::ranges::copy(grid.sizes, window.high.begin());
  return window;
}

GridView with_fastest_axis_last(const GridView& grid) {
  GridView turned = grid;
  if (grid.order == CellOrder::first_axis_fastest) {
    std::ranges::reverse(turned.sizes);
    std::ranges::reverse(turned.strides);
    turned.order = CellOrder::last_axis_fastest;
  }
  return turned;
}

std::string labelled_cells_violation(const LabelImage& image, Input& input) {
  const GridView& grid = input.grid();
  if (image.labels().size() != grid.cells.size() / bytes_per_cell(grid.type)) {
    return "the image does not have a label for each cell of the grid";
  }
  const GridView labels{grid.sizes, CellType::uint32, grid.order, std::as_bytes(image.labels())};
  if (shape_from_grid(labels) != shape_from_grid(grid, input.threshold())) {
    return "the labelled cells are not the grid's filled cells";
  }
  return cell_count_violation(image, input.shape());
}

std::string image_violation(const LabelImage& image, Input& input, const Options& options) {
  std::string cells = labelled_cells_violation(image, input);
  if (!cells.empty()) return cells;
  return count_violation(image.component_count(), input.shape(), options.connectivity);
}

std::vector<Region> measure_regions(const LabelImage& image, const GridView& grid) {
  const int dimension = static_cast<int>(grid.sizes.size());
  std::vector<Region> regions(image.component_count());
  Point cell{};
  for (const std::uint32_t label : image.labels()) {
    if (label != 0) {
      Region& region = regions.at(label - 1);
      if (region.content++ == 0) region.bounds.low = cell;
      for (int axis = 0; axis < dimension; ++axis) {
        region.bounds.low[axis] = std::min(region.bounds.low[axis], cell[axis]);
        region.bounds.high[axis] = std::max(region.bounds.high[axis], cell[axis] + 1);
        region.centroid[axis] += static_cast<double>(cell[axis]) + 0.5;
      }
    }
    for (int rank = 0; rank < dimension; ++rank) {
      const int axis = grid.order == CellOrder::first_axis_fastest ? rank : dimension - 1 - rank;
      if (++cell[axis] < static_cast<Coord>(grid.sizes[axis])) break;
      cell[axis] = 0;
    }
  }
  for (Region& region : regions) {
    for (double& sum : region.centroid) sum /= static_cast<double>(region.content);
  }
  return regions;
}

}  // namespace ndevm::experiments
