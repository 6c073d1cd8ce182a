// A shape as a plain set of cells, with every answer worked out from the definitions.
#pragma once

#include <set>
#include <vector>

#include "ndevm/ndevm.hpp"

namespace ndevm::testing {

using Cells = std::set<Point>;
using PointList = std::vector<Point>;
/// For each dimension from 0, its elements, each as its sorted extreme vertices.
using Elements = std::vector<std::set<PointList>>;

Cells cells_of(const BoxList& boxes);
Cells combine(const Cells& left, BooleanOperation operation, const Cells& right);

/// The points with an odd number of cells around them along `axes`.
PointList extreme_vertices(const Cells& cells, const std::vector<int>& axes);
/// In the order of their first cells.
std::vector<Cells> components(const Cells& cells, const std::vector<int>& axes,
                              Connectivity connectivity);
/// Where cells end (sign 1) or begin (sign -1) along an axis.
Cells facets(const Cells& cells, int axis, int sign);
Elements boundary(const Cells& cells, const std::vector<int>& order);
Location locate(const Cells& cells, int dimension, const Point& point);
bool touch(const Cells& left, const Cells& right, int dimension);

std::vector<int> all_axes(int dimension);

/// The engine's results in the same forms.
PointList points_of(const VertexView& vertices);
std::vector<PointList> points_of(const Components& components);
Elements elements_of(const Boundary& boundary);

}  // namespace ndevm::testing
