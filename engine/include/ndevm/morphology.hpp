// Growing and shrinking a shape by a box, and filling its holes.
//
// Dilation adds every point that lies within the radius of the shape on all axes at once. Erosion
// keeps the points whose whole box lies in the shape, and drops what is left without width. Outside
// a shape everything is empty, however far.
//
// Opening is erosion and then dilation. It keeps what is wider than twice the radius, and removes
// the rest: a wire of exactly that width erodes to a line, which is dropped. Closing is the
// reverse, and bridges the gaps of twice the radius or less. On a grid, these are the opening and
// closing by a block of 2 * radius + 1 cells.
//
//   const Shape square = Shape::box(2, {{0, 0}, {4, 4}});
//   dilate(square, 1) == Shape::box(2, {{-1, -1}, {5, 5}});    // true
//   erode(square, {1, 0}) == Shape::box(2, {{1, 0}, {3, 4}});  // true
//   opening(square, 1) == square;                              // true
//   opening(square, 2).empty();                                // true: it is no wider than 4
#pragma once

#include <initializer_list>
#include <span>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm {

/// The half-widths of a box: one for all axes, or one for each. None may be negative.
class Radius {
 public:
  Radius(Coord all) : Radius(std::span(&all, 1)) {}
  Radius(std::initializer_list<Coord> each) : Radius(std::span(each.begin(), each.size())) {}
  explicit Radius(std::span<const Coord> each);

  /// Throws unless there is one half-width, or `dimension` of them.
  [[nodiscard]] Point on_axes(int dimension) const;

 private:
  std::vector<Coord> half_widths_;
};

/// `dilate` and `closing` throw if the grown shape would leave 64-bit coordinates.
Shape dilate(const Shape& shape, const Radius& radius, const RunOptions& options = {});
Shape erode(const Shape& shape, const Radius& radius, const RunOptions& options = {});
Shape opening(const Shape& shape, const Radius& radius, const RunOptions& options = {});
Shape closing(const Shape& shape, const Radius& radius, const RunOptions& options = {});

/// Adds the bounded, face-connected parts of the complement. In one dimension these are the gaps.
Shape fill_holes(const Shape& shape, const RunOptions& options = {});

/// What the shape leaves of its own bounding box. That of the empty shape is empty.
Shape complement(const Shape& shape, const RunOptions& options = {});
/// What it leaves of `window`.
Shape complement_in(const Shape& shape, const Box& window, const RunOptions& options = {});

}  // namespace ndevm
