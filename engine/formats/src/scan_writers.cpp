#include "scan_writers.hpp"

#include <algorithm>
#include <utility>

namespace ndevm::formats {

std::optional<Geometry> written_geometry(const Units& units, const Point& low, int dimension) {
  if (units.geometry) return window_geometry(*units.geometry, low, units.decimals);
  // A grid without a place gets none, so that it still meets its source by index.
  if (!units.grid_sizes.empty() && units.decimals == 0 && low == Point{}) return std::nullopt;
  Geometry own{.spacing = std::vector(dimension, 1.0)};
  if (dimension <= 3) {
    own.origin = WorldVector{};
    own.directions.resize(dimension);
    for (int axis = 0; axis < dimension; ++axis) {
      (*own.origin)[axis] = 0.5;
      own.directions[axis][axis] = 1;
    }
  }
  return window_geometry(own, low, units.decimals);
}

std::vector<std::uint32_t> box_labels(const BoxList& boxes, const Box& window, CellOrder order) {
  const int dimension = boxes.dimension();
  const auto axis_of = [&](int rank) {
    return order == CellOrder::first_axis_fastest ? rank : dimension - 1 - rank;
  };
  Point strides{};
  Coord cells = 1;
  for (int rank = 0; rank < dimension; ++rank) {
    const int axis = axis_of(rank);
    strides[axis] = std::exchange(cells, cells * (window.high[axis] - window.low[axis]));
  }
  std::vector<std::uint32_t> labels(cells);
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    const Box box = boxes[index];
    Point row = box.low;
    for (int carry = 0; carry < dimension;) {
      Coord first = 0;
      for (int axis = 0; axis < dimension; ++axis) {
        first += (row[axis] - window.low[axis]) * strides[axis];
      }
      std::fill_n(labels.begin() + first, box.high[axis_of(0)] - box.low[axis_of(0)], index + 1);
      for (carry = 1; carry < dimension; ++carry) {
        const int axis = axis_of(carry);
        if (++row[axis] < box.high[axis]) break;
        row[axis] = box.low[axis];
      }
    }
  }
  return labels;
}

}  // namespace ndevm::formats
