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
//
// A shape that came from a grid may keep one bit for each cell instead, and find its vertices when
// they are first asked for. So may the results of Booleans, morphology, cropping and translation on
// it, which makes the way from one grid to another cheap. Only time and memory can tell the two
// forms apart. Threads may share a shape in either, and copies share the bits.
#pragma once

#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "ndevm/geometry.hpp"
#include "ndevm/vertices.hpp"

namespace ndevm {

namespace detail {
class Mask;
}

enum class Location { outside, boundary, inside };

/// A finite union of axis-aligned boxes in 1 to 8 dimensions. A Shape is always valid; a moved-from
/// one is empty. Any 64-bit coordinate is allowed.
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
  /// all-even rule: Pérez-Aguila 2006, Theorem 5.21). This is not for outlines, whose order it
  /// would ignore: see polygons.hpp.
  static Shape from_vertices(int dimension, std::span<const Coord> coordinates);

  [[nodiscard]] int dimension() const { return vertices_.dimension(); }
  [[nodiscard]] bool empty() const { return mask_ == nullptr && vertices_.view().empty(); }
  [[nodiscard]] std::size_t vertex_count() const { return vertices().size(); }
  /// The extreme vertices, in lexicographic order. For a shape from a grid, the first call may have
  /// to find them, and throws std::length_error if they cannot fit in memory.
  [[nodiscard]] VertexView vertices() const {
    return (mask_ == nullptr ? vertices_ : vertices_of_mask()).view();
  }

  /// The smallest box around the shape; none for the empty shape. Takes a pass over it.
  [[nodiscard]] std::optional<Box> bounds() const;

  /// Where a point lies. Takes a pass over the vertices.
  [[nodiscard]] Location locate(const Point& point) const;

  /// The shape whose axis i is this one's axis order[i]. Sorts the vertices again.
  [[nodiscard]] Shape reordered(const AxisOrder& order) const;

  /// The shape moved by `offset`. Throws if a coordinate would overflow.
  [[nodiscard]] Shape translated(const Point& offset) const;

  friend bool operator==(const Shape& left, const Shape& right);

 private:
  friend struct detail::Access;
  explicit Shape(VertexList vertices) : vertices_(std::move(vertices)) {}

  [[nodiscard]] const VertexList& vertices_of_mask() const;

  /// With a mask, which is never empty, this list gives only the dimension.
  VertexList vertices_;
  std::shared_ptr<const detail::Mask> mask_;
};

/// As in "Shape(2D, 4 vertices: (0, 0), (0, 1), (2, 0), (2, 1))". A long list is cut short.
std::ostream& operator<<(std::ostream& out, const Shape& shape);

}  // namespace ndevm
