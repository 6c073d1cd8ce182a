// The value type of the engine: an orthogonal polytope in the Extreme Vertices Model.
//
// A vertex is extreme if an odd number of the 2^n cells around it are filled. Those vertices alone
// determine a shape, so its size follows its corners and not its content, and equal sets of points
// are equal shapes however they were made. A shape has no parts without width. It may be empty,
// have holes, or be in pieces that touch only at an edge or a point.
//
//   const Shape ell = Shape::from_boxes(BoxList(2, {{{0, 0}, {3, 1}}, {{0, 0}, {1, 3}}}));
//   ell.vertex_count();                        // 6
//   ell.locate({1, 2}) == Location::boundary;  // true
//   Shape::box(2, {{0, 0}, {5, 0}}).empty();   // true
#pragma once

#include <iosfwd>
#include <optional>
#include <span>
#include <vector>

#include "ndevm/geometry.hpp"
#include "ndevm/vertices.hpp"

namespace ndevm {

enum class Location { outside, boundary, inside };

/// A finite union of axis-aligned boxes in 1 to 8 dimensions, held as its extreme vertices in
/// lexicographic order and nothing else. A Shape is always valid; a moved-from one is empty.
/// Any 64-bit coordinate is allowed.
class Shape {
 public:
  /// The empty shape.
  explicit Shape(int dimension) : vertices_(dimension) {}

  /// The regularized union of the boxes: those without width add nothing. Boxes that cross can
  /// give far more vertices than they have corners.
  static Shape from_boxes(const BoxList& boxes, const RunOptions& options = {});

  /// One box, or the empty shape if it has no width. Throws if it is reversed.
  static Shape box(int dimension, const Box& box);

  /// `coordinates` lists the extreme vertices one after another, in any order. Throws, naming a
  /// vertex, if one is repeated or if an axis-parallel line holds an odd number of them (the
  /// all-even rule: Pérez-Aguila 2006, Theorem 5.21).
  static Shape from_vertices(int dimension, std::span<const Coord> coordinates);

  [[nodiscard]] int dimension() const { return vertices_.dimension(); }
  [[nodiscard]] bool empty() const { return vertices().empty(); }
  [[nodiscard]] std::size_t vertex_count() const { return vertices().size(); }
  [[nodiscard]] VertexView vertices() const { return vertices_.view(); }

  /// The smallest box around the shape; none for the empty shape. Takes a pass over the vertices.
  [[nodiscard]] std::optional<Box> bounds() const;

  /// Where a point lies. Takes a pass over the vertices.
  [[nodiscard]] Location locate(const Point& point) const;

  /// The shape whose axis i is this one's axis order[i]. Sorts the vertices again.
  [[nodiscard]] Shape reordered(const AxisOrder& order) const;

  /// The shape moved by `offset`. Throws if a coordinate would overflow.
  [[nodiscard]] Shape translated(const Point& offset) const;

  friend bool operator==(const Shape& left, const Shape& right) {
    return left.vertices() == right.vertices();
  }

 private:
  friend struct detail::Access;
  explicit Shape(VertexList vertices) : vertices_(std::move(vertices)) {}

  VertexList vertices_;
};

/// As in "Shape(2D, 4 vertices: (0, 0), (0, 1), (2, 0), (2, 1))". A long list is cut short.
std::ostream& operator<<(std::ostream& out, const Shape& shape);

}  // namespace ndevm
