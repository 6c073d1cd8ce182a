// Boxes from a common corner to the points of a Pareto front. The content of their union is the
// hypervolume indicator of multi-objective optimisation.
#include <algorithm>
#include <cstdlib>

#include "built_in.hpp"

namespace ndevm::generators {
namespace {

/// Uniform on the positive part of a sphere, and at least 1 on each axis. Each coordinate starts as
/// a sum of twelve uniform numbers, which is close to normal.
Point point_on_sphere(int dimension, Coord radius, Random& random) {
  Point point{};
  Coord squares = 0;
  for (Coord& value : std::span(point).first(dimension)) {
    for (int term = 0; term < 12; ++term) value += random.in({-(1 << 25), 1 << 25});
    value = std::abs(value) + 1;
    squares += value * value;
  }
  const Coord length = whole_root(squares);
  for (Coord& value : point) value = std::max<Coord>(1, value * radius / length);
  return point;
}

Drawing draw_front(const ParameterValues& values, Random& random) {
  const int dimension = dimension_of(values);
  const Coord extent = extent_of(values);
  const Coord deepest = (extent - 1) * values.billionths("depth") / billionths_in_one;
  const std::int64_t count = random.in(values.range("count"));
  const std::int64_t fronts = values.integer("fronts");
  BoxList boxes(dimension);
  boxes.reserve(count);
  for (std::int64_t front = 0; front < fronts; ++front) {
    Point corner{};
    std::array<bool, max_dimension> mirrored{};
    for (int axis = 0; axis < dimension; ++axis) {
      mirrored[axis] = front == 0 ? axis < values.integer("mirrored") : random.below(2) == 1;
      if (front != 0) corner[axis] = random.in({0, extent});
    }
    for (std::int64_t index = front; index < count; index += fronts) {
      const Point sides = point_on_sphere(dimension, extent - random.in({0, deepest}), random);
      Box box;
      for (int axis = 0; axis < dimension; ++axis) {
        box.low[axis] = corner[axis] - (mirrored[axis] ? sides[axis] : 0);
        box.high[axis] = box.low[axis] + sides[axis];
      }
      boxes.add(box);
    }
  }
  return boxes;
}

NDEVM_EARLY const GeneratorRegistration front_generator(
    {.name = "front",
     .description = "boxes from the origin to the points of a Pareto front on a sphere",
     .form = Form::boxes,
     .parameters =
         {dimension_parameter(), Parameter::range("count", "the number of points", {0, max_boxes}),
          Parameter::integer("extent", "the sphere's radius", {1, 1'000'000'000}, 1'000'000),
          Parameter::decimal("depth",
                             "points lie inside by up to this share of the radius, so that some "
                             "are dominated",
                             0, 1, 0),
          Parameter::integer("mirrored", "on so many of the first axes the boxes reach downwards",
                             {0, max_dimension}, 0),
          Parameter::integer("fronts",
                             "how many fronts share the points; all but the first are shifted and "
                             "mirrored at random",
                             {1, 1'000'000}, 1)},
     .draw = draw_front,
     .reach = [](const ParameterValues& values) { return 2 * extent_of(values); },
     .unseeded = {"mirrored"}});

}  // namespace
}  // namespace ndevm::generators
