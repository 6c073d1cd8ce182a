#include "oracle.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

namespace ndevm::testing {
namespace {

/// Every point that differs from `centre` by `least` to `most` along each of the axes.
PointList around(const Point& centre, const std::vector<int>& axes, int least, int most) {
  PointList points{centre};
  for (const int axis : axes) {
    PointList spread;
    for (Point point : points) {
      for (point[axis] += least; point[axis] <= centre[axis] + most; ++point[axis])
        spread.push_back(point);
    }
    points = std::move(spread);
  }
  return points;
}

PointList neighbours(const Point& cell, const std::vector<int>& axes, Connectivity connectivity) {
  if (connectivity == Connectivity::full) return around(cell, axes, -1, 1);
  PointList points;
  for (const int axis : axes) {
    for (const int step : {-1, 1}) points.emplace_back(cell)[axis] += step;
  }
  return points;
}

void add_elements(const Cells& cells, const std::vector<int>& axes, Elements& elements) {
  const std::vector<int> rest(axes.begin() + 1, axes.end());
  for (const int sign : {-1, 1}) {
    for (const Cells& element :
         components(facets(cells, axes[0], sign), rest, Connectivity::face)) {
      elements[rest.size()].insert(extreme_vertices(element, rest));
      if (!rest.empty()) add_elements(element, rest, elements);
    }
  }
}

}  // namespace

std::vector<int> all_axes(int dimension) {
  std::vector<int> axes(dimension);
  std::iota(axes.begin(), axes.end(), 0);
  return axes;
}

Cells cells_of(const BoxList& boxes) {
  Cells cells;
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    const Box box = boxes[index];
    PointList inside{box.low};
    for (int axis = 0; axis < boxes.dimension(); ++axis) {
      PointList spread;
      for (Point cell : inside) {
        for (; cell[axis] < box.high[axis]; ++cell[axis]) spread.push_back(cell);
      }
      inside = std::move(spread);
    }
    cells.insert(inside.begin(), inside.end());
  }
  return cells;
}

Cells combine(const Cells& left, BooleanOperation operation, const Cells& right) {
  Cells result = left;
  result.insert(right.begin(), right.end());
  std::erase_if(result, [&](const Point& cell) {
    const bool in_both = left.contains(cell) && right.contains(cell);
    if (operation == BooleanOperation::intersect) return !in_both;
    if (operation == BooleanOperation::subtract) return right.contains(cell);
    return operation == BooleanOperation::exclusive_or && in_both;
  });
  return result;
}

PointList extreme_vertices(const Cells& cells, const std::vector<int>& axes) {
  Cells odd = cells;
  for (const int axis : axes) {
    Cells next = facets(odd, axis, 1);
    next.merge(facets(odd, axis, -1));
    odd = std::move(next);
  }
  return {odd.begin(), odd.end()};
}

std::vector<Cells> components(const Cells& cells, const std::vector<int>& axes,
                              Connectivity connectivity) {
  std::vector<Cells> found;
  for (Cells left = cells; !left.empty();) {
    PointList reached{*left.begin()};
    left.erase(left.begin());
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const Point& cell : neighbours(reached[next], axes, connectivity)) {
        if (left.erase(cell) != 0) reached.push_back(cell);
      }
    }
    found.emplace_back(reached.begin(), reached.end());
  }
  return found;
}

Cells facets(const Cells& cells, int axis, int sign) {
  Cells found;
  for (const Point& cell : cells) {
    Point beyond = cell;
    beyond[axis] += sign;
    if (!cells.contains(beyond)) found.insert(sign > 0 ? beyond : cell);
  }
  return found;
}

Elements boundary(const Cells& cells, const std::vector<int>& order) {
  Elements elements(order.size());
  add_elements(cells, order, elements);
  return elements;
}

Location locate(const Cells& cells, int dimension, const Point& point) {
  const PointList near = around(point, all_axes(dimension), -1, 0);
  const auto filled =
      std::ranges::count_if(near, [&](const Point& cell) { return cells.contains(cell); });
  if (filled == 0) return Location::outside;
  return filled == std::ssize(near) ? Location::inside : Location::boundary;
}

bool touch(const Cells& left, const Cells& right, int dimension) {
  for (const Point& one : left) {
    for (const Point& other : right) {
      int axis = 0;
      while (axis < dimension && std::abs(one[axis] - other[axis]) <= 1) ++axis;
      if (axis == dimension) return true;
    }
  }
  return false;
}

PointList points_of(const VertexView& vertices) {
  PointList points;
  for (std::size_t index = 0; index < vertices.size(); ++index) points.push_back(vertices[index]);
  return points;
}

std::vector<PointList> points_of(const Components& components) {
  const Components sorted = components.sorted();
  std::vector<PointList> lists;
  for (std::size_t index = 0; index < sorted.size(); ++index)
    lists.push_back(points_of(sorted[index]));
  return lists;
}

Elements elements_of(const Boundary& boundary) {
  const PointList vertices = points_of(boundary.vertices());
  Elements elements(boundary.dimension());
  for (const Point& vertex : vertices) elements[0].insert({vertex});
  for (int dimension = 1; dimension < boundary.dimension(); ++dimension) {
    for (std::size_t index = 0; index < boundary.elements(dimension).size(); ++index) {
      PointList element;
      for (const std::uint32_t vertex : boundary.elements(dimension)[index])
        element.push_back(vertices.at(vertex));
      std::ranges::sort(element);
      elements[dimension].insert(element);
    }
  }
  for (int dimension = 0; dimension < boundary.dimension(); ++dimension) {
    EXPECT_EQ(elements[dimension].size(), boundary.counts()[dimension]) << "an element is repeated";
  }
  return elements;
}

}  // namespace ndevm::testing
