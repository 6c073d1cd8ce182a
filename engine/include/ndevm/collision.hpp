// Collision and contact among many shapes. Shapes are closed, so one shared point is a contact.
// To ask for overlap alone, test whether the intersection is empty.
//
//   const std::vector<Shape> shapes{Shape::box(2, {{0, 0}, {1, 1}}),
//                                   Shape::box(2, {{5, 5}, {6, 6}}),
//                                   Shape::box(2, {{1, 1}, {2, 2}})};
//   touches(shapes[0], shapes[1]);  // false
//   collisions(shapes).size();      // 1
//   collisions(shapes)[0];          // {0, 2}: they share a corner
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm {

/// `cudb` is Algorithms 6 and 7 of Cruz-Matías and Ayala (2017), the conversion to boxes included.
enum class CollisionVariant { fast, cudb };

using ShapePair = std::pair<std::size_t, std::size_t>;

struct CollisionOptions {
  CollisionVariant variant = CollisionVariant::fast;
  int threads = 1;
};

/// The pairs i < j of shapes that overlap or touch, even at one point, in rising order. All must
/// have the same dimension. An empty shape touches nothing. `fast` tests only the pairs whose
/// bounding boxes meet.
std::vector<ShapePair> collisions(std::span<const Shape> shapes,
                                  const CollisionOptions& options = {});

/// Whether two shapes overlap or touch. Builds no intersection, and stops at the first contact.
bool touches(const Shape& left, const Shape& right, const RunOptions& options = {});

/// The `cudb` variant on shapes already decomposed in the natural axis order.
std::vector<ShapePair> box_collisions(std::span<const BoxList> decompositions);

}  // namespace ndevm
