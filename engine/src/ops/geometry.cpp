#include "ndevm/geometry.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>

#include "core/checks.hpp"

namespace ndevm {
namespace {

std::invalid_argument reversed_box(const std::string& name, std::size_t axis, Coord low,
                                   Coord high) {
  return std::invalid_argument(name + " is reversed on axis X" + std::to_string(axis + 1) + ": " +
                               std::to_string(low) + " is above " + std::to_string(high));
}

}  // namespace

Connectivity connectivity_of(int neighbours, int dimension) {
  detail::check_dimension(dimension);
  const int face = 2 * dimension;
  const int edge = face * dimension;
  int full = 0;
  for (int axis = 0; axis < dimension; ++axis) full = 3 * full + 2;
  if (neighbours == face) return Connectivity::face;
  if (neighbours == full) return Connectivity::full;
  if (neighbours == edge) return Connectivity::edge;
  std::string counts = std::to_string(face);
  if (edge != full) counts += ", " + std::to_string(edge);
  if (face != full) counts += " or " + std::to_string(full);
  throw std::invalid_argument("a cell in " + std::to_string(dimension) + "D has " + counts +
                              " neighbours, not " + std::to_string(neighbours));
}

BoxList::BoxList(int dimension, std::initializer_list<Box> boxes) : dimension_(dimension) {
  detail::check_dimension(dimension);
  for (const Box& box : boxes) add(box);
}

BoxList BoxList::from_coordinates(int dimension, std::span<const Coord> coordinates) {
  BoxList boxes(dimension);
  const std::size_t width = boxes.width();
  if (coordinates.size() % (2 * width) != 0) {
    throw std::invalid_argument(std::to_string(coordinates.size()) +
                                " coordinates do not make whole boxes of " +
                                std::to_string(dimension) + " dimensions");
  }
  boxes.coordinates_.assign(coordinates.begin(), coordinates.end());
  for (std::size_t box = 0, count = boxes.size(); box < count; ++box) {
    for (std::size_t axis = 0; axis < width; ++axis) {
      const Coord low = boxes.low(box)[axis];
      const Coord high = boxes.high(box)[axis];
      if (low > high) throw reversed_box("box " + std::to_string(box), axis, low, high);
    }
  }
  return boxes;
}

void BoxList::add(std::span<const Coord> low, std::span<const Coord> high) {
  if (low.size() < width() || high.size() < width()) {
    throw std::invalid_argument("a corner needs " + std::to_string(dimension_) + " coordinates");
  }
  // Copied first: the corners may lie in this list, which is about to grow.
  std::array<Coord, 2 * max_dimension> corners;
  for (std::size_t axis = 0; axis < width(); ++axis) {
    if (low[axis] > high[axis]) throw reversed_box("the box", axis, low[axis], high[axis]);
    corners[axis] = low[axis];
    corners[width() + axis] = high[axis];
  }
  coordinates_.insert(coordinates_.end(), corners.begin(), corners.begin() + 2 * width());
}

Box BoxList::operator[](std::size_t box) const {
  Box result;
  std::ranges::copy(low(box), result.low.begin());
  std::ranges::copy(high(box), result.high.begin());
  return result;
}

AxisOrder::AxisOrder(std::vector<int> axes) : axes_(std::move(axes)) {
  detail::check_dimension(dimension());
  for (int axis = 0; axis < dimension(); ++axis) {
    if (std::ranges::count(axes_, axis) != 1) {
      throw std::invalid_argument("an axis order must name each axis exactly once");
    }
  }
}

AxisOrder AxisOrder::natural(int dimension) { return starting_with(0, dimension); }

AxisOrder AxisOrder::starting_with(int axis, int dimension) {
  detail::check_dimension(dimension);
  detail::check_axis(axis, dimension);
  std::vector<int> axes(dimension);
  std::iota(axes.begin(), axes.end(), 0);
  std::rotate(axes.begin(), axes.begin() + axis, axes.begin() + axis + 1);
  return AxisOrder(std::move(axes));
}

AxisOrder AxisOrder::ending_with(int axis, int dimension) {
  AxisOrder order = starting_with(axis, dimension);
  std::rotate(order.axes_.begin(), order.axes_.begin() + 1, order.axes_.end());
  return order;
}

bool AxisOrder::is_natural() const { return std::ranges::is_sorted(axes_); }

AxisOrder AxisOrder::inverse() const {
  std::vector<int> positions(axes_.size());
  for (int position = 0; position < dimension(); ++position) positions[axes_[position]] = position;
  return AxisOrder(std::move(positions));
}

}  // namespace ndevm
