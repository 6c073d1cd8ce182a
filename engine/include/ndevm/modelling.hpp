// Making shapes from shapes. `Shape::box`, `translated` and `reordered` are in shape.hpp.
//
//   const Shape plan = Shape::box(2, {{0, 0}, {4, 3}});
//   const Shape house = extrude(plan, 0, 2);  // from 0 to 2 on a new last axis
//   section_at(house, 2, 1) == plan;          // true
//   section_at(house, 2, 2).empty();          // true: the layer above the roof
#pragma once

#include <span>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm {

/// Multiplies the coordinates, by one factor or by one for each axis. A negative factor also
/// reflects, and zero gives the empty shape. Throws if a coordinate would overflow.
Shape scale(const Shape& shape, Coord factor);
Shape scale_axes(const Shape& shape, const Point& factors);

/// Negates the coordinates on one axis.
Shape reflect(const Shape& shape, int axis);

/// The part inside `window`. Throws if it is reversed.
Shape crop(const Shape& shape, const Box& window, const RunOptions& options = {});

/// The prism from `from` to `to` on one further, last axis. Empty if they are equal;
/// throws if they are reversed.
Shape extrude(const Shape& shape, Coord from, Coord to);

/// The shadow along `axis`, on the other axes. Needs two or more dimensions.
Shape project(const Shape& shape, int axis, const RunOptions& options = {});

/// The layer of cells from `position` to `position` + 1, on the other axes. Needs two or more
/// dimensions.
Shape section_at(const Shape& shape, int axis, Coord position);

/// The union of shapes of one dimension. There must be at least one.
Shape unite(std::span<const Shape> shapes, const RunOptions& options = {});

/// `Shape::locate` for many points, given one after another, without a pass for each.
std::vector<Location> locate(const Shape& shape, std::span<const Coord> points,
                             const RunOptions& options = {});

}  // namespace ndevm
