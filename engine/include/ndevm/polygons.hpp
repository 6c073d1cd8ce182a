// Plane shapes as rectilinear polygons with holes, as layout editors and maps hold them.
//
//   Polygons frame;
//   frame.add_ring(std::vector<Coord>{0, 0, 3, 0, 3, 3, 0, 3});  // the outline
//   frame.add_ring(std::vector<Coord>{1, 1, 2, 1, 2, 2, 1, 2});  // a hole in it
//   frame.end_polygon();
//   const Shape shape = shape_from_polygons(frame);
//   polygons(shape).ring_ends;  // {4, 8}
#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm {

/// A polygon is an outer ring and then its holes, and a ring is a list of points. All are stored
/// flat, one after another.
struct Polygons {
  /// X1 and X2 of every point.
  std::vector<Coord> coordinates;
  /// For each ring, how many points there are up to its end.
  std::vector<std::size_t> ring_ends;
  /// For each polygon, how many rings there are up to its end.
  std::vector<std::size_t> polygon_ends;

  [[nodiscard]] std::size_t size() const { return polygon_ends.size(); }
  /// A polygon's outer ring. Its holes follow, up to `polygon_ends[polygon]`.
  [[nodiscard]] std::size_t first_ring(std::size_t polygon) const {
    return polygon == 0 ? 0 : polygon_ends[polygon - 1];
  }
  /// A ring's coordinates.
  [[nodiscard]] std::span<const Coord> ring(std::size_t index) const {
    const std::size_t first = index == 0 ? 0 : ring_ends[index - 1];
    return std::span(coordinates).subspan(2 * first, 2 * (ring_ends[index] - first));
  }

  void add_ring(std::span<const Coord> points) {
    coordinates.insert(coordinates.end(), points.begin(), points.end());
    ring_ends.push_back(coordinates.size() / 2);
  }
  /// Makes one polygon of the rings added since the last.
  void end_polygon() { polygon_ends.push_back(ring_ends.size()); }
};

/// Says which polygon was refused, counted from 0, and why.
class BadPolygon : public std::invalid_argument {
 public:
  BadPolygon(std::size_t index, const std::string& cause, const Point& place);

  std::size_t polygon;
  /// As in "ring 1 has a slanted edge".
  std::string fault;
  Point at;
};

/// The union of polygons, which may overlap. A ring may be closed or open, run either way, have
/// repeated and collinear points, and touch itself, as an outline does that reaches its holes
/// through cuts of no width.
///
/// Throws BadPolygon for a slanted edge, and where programs disagree on what is meant: for a ring
/// that goes twice around some area, for holes that overlap, and for a hole outside its outline.
Shape shape_from_polygons(const Polygons& polygons, const RunOptions& options = {});

/// A polygon for each face-connected component of a 2D shape, in the order of their least points.
/// Rings are open, have only corners, and start at their least point. An outer one runs
/// anticlockwise, with X1 to the right and X2 up, and holes run clockwise.
///
/// They are valid in the sense of the OGC, and so of Shapely: no ring touches itself, though it may
/// touch other rings at corners.
Polygons polygons(const Shape& shape, const RunOptions& options = {});

}  // namespace ndevm
