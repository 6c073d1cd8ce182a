// Scenes for collision detection. They are our own, after the second and third scenes of
// Cruz-Matías and Ayala (2017), whose objects are not published.

#include <algorithm>
#include <cstdlib>

#include "built_in.hpp"

namespace ndevm::generators {
namespace {

/// The cells of [0, side]^n whose centres are inside, as runs along the last axis. `inside` gets
/// twice the offset from the cube's centre, which is a whole number.
BoxList voxelise(int dimension, Coord side, const std::function<bool(const Point&)>& inside) {
  const int last = dimension - 1;
  BoxList runs(dimension);
  const std::size_t lines = checked_cells("size", side, last, 32);
  for (std::size_t line = 0; line < lines; ++line) {
    Box run;
    Point offset{};
    auto rest = static_cast<Coord>(line);
    for (int axis = 0; axis < last; ++axis, rest /= side) {
      run.low[axis] = rest % side;
      run.high[axis] = run.low[axis] + 1;
      offset[axis] = 2 * run.low[axis] + 1 - side;
    }
    for (Coord cell = 0; cell <= side; ++cell) {
      offset[last] = 2 * cell + 1 - side;
      if (cell < side && inside(offset)) continue;
      run.high[last] = cell;
      if (run.low[last] < cell) runs.add(run);
      run.low[last] = cell + 1;
    }
  }
  return runs;
}

Coord squared_length(const Point& offset) {
  Coord sum = 0;
  for (const Coord value : offset) sum += value * value;
  return sum;
}

BoxList voxel_ball(int dimension, Coord diameter) {
  return voxelise(dimension, diameter, [&](const Point& offset) {
    return squared_length(offset) <= diameter * diameter;
  });
}

/// A pair of spikes along each axis, each half as wide at its foot as it is long on either side.
BoxList voxel_star(int dimension, Coord span) {
  return voxelise(dimension, span, [&](const Point& offset) {
    Coord sum = 0;
    Coord largest = 0;
    for (const Coord value : offset) {
      sum += std::abs(value);
      largest = std::max(largest, std::abs(value));
    }
    return largest + 2 * (sum - largest) <= span;
  });
}

Coord ring_side(Coord radius) { return 2 * (radius + radius / 5); }

/// A torus around `axis` whose tube has a fifth of its radius.
BoxList voxel_ring(Coord radius, int axis) {
  const Coord major = 2 * radius;
  const Coord minor = 2 * (radius / 5);
  return voxelise(3, ring_side(radius), [&](const Point& offset) {
    const Coord in_plane = squared_length(offset) - offset[axis] * offset[axis];
    const Coord sum = squared_length(offset) + major * major - minor * minor;
    return sum * sum <= 4 * major * major * in_plane;
  });
}

void place_part(const BoxList& part, const Point& origin, BoxList& object) {
  for (std::size_t index = 0; index < part.size(); ++index) {
    Box box = part[index];
    for (int axis = 0; axis < part.dimension(); ++axis) {
      box.low[axis] += origin[axis];
      box.high[axis] += origin[axis];
    }
    object.add(box);
  }
}

Coord star_span(const ParameterValues& values) { return values.integer("size") * 3 / 2; }

Drawing draw_scattered(const ParameterValues& values, Random& random) {
  const int dimension = dimension_of(values);
  const std::array spans{values.integer("size"), star_span(values)};
  const std::array parts{voxel_ball(dimension, spans[0]), voxel_star(dimension, spans[1])};
  Scene scene(random.in(values.range("count")), BoxList(dimension));
  for (std::size_t object = 0; object < scene.size(); ++object) {
    const Range positions{0, values.integer("extent") - spans[object % 2]};
    Point origin{};
    std::generate_n(origin.begin(), dimension, [&] { return random.in(positions); });
    place_part(parts[object % 2], origin, scene[object]);
  }
  return scene;
}

/// Each part has at most a run for each line of the cube around it.
void check_scene_boxes(const ParameterValues& values, const std::string& key, Coord side) {
  const auto lines = checked_cells(key, side, dimension_of(values), 30) / side;
  const auto most = max_boxes / static_cast<std::int64_t>(lines);
  if (values.range("count").high > most) {
    refuse("count: at most {} fit in memory at this {}", most, key);
  }
}

void check_scattered(const ParameterValues& values) {
  check_scene_boxes(values, "size", star_span(values));
  if (star_span(values) > values.integer("extent")) {
    refuse("size: {} needs an extent of at least {}", values.integer("size"), star_span(values));
  }
}

/// Links 1.35 radii apart keep their tubes a quarter of a radius from each other. From a radius of
/// 24 that is more than the rounding to cells and the random shifts together.
Drawing draw_interlaced(const ParameterValues& values, Random& random) {
  const Coord radius = values.integer("radius");
  const std::array rings{voxel_ring(radius, 2), voxel_ring(radius, 1)};
  Scene scene(2, BoxList(3));
  const std::int64_t links = random.in(values.range("count"));
  for (std::int64_t link = 0; link < links; ++link) {
    Point origin{link * (radius * 27 / 20)};
    for (int axis = 0; axis < 3; ++axis) origin[axis] += random.in({0, 1});
    place_part(rings[link % 2], origin, scene[link % 2]);
  }
  return scene;
}

void check_interlaced(const ParameterValues& values) {
  check_scene_boxes(values, "radius", ring_side(values.integer("radius")));
}

Drawing draw_satellites(const ParameterValues& values, Random& random) {
  const int dimension = dimension_of(values);
  const Coord side = values.integer("side");
  Scene scene(random.in(values.range("count")) + 1, BoxList(dimension));
  scene[0] = voxel_ball(dimension, extent_of(values));
  for (std::size_t object = 1; object < scene.size(); ++object) {
    Box cube;
    for (int axis = 0; axis < dimension; ++axis) {
      cube.low[axis] = random.in({0, extent_of(values) - side});
      cube.high[axis] = cube.low[axis] + side;
    }
    scene[object].add(cube);
  }
  return scene;
}

void check_satellites(const ParameterValues& values) {
  checked_cells("extent", extent_of(values), dimension_of(values), 30);
  if (values.integer("side") > extent_of(values)) {
    refuse("side: {} does not fit in the extent of {}", values.integer("side"), extent_of(values));
  }
}

Coord chain_length(const ParameterValues& values) {
  return (values.range("count").high + 1) * 2 * values.integer("radius");
}

NDEVM_EARLY const GeneratorRegistration scattered_generator(
    {"scattered",
     "balls and stars in turn, at uniform positions",
     Form::scene,
     {dimension_parameter({2, 5}, 3),
      Parameter::integer("extent", "every object lies in [0, extent]", {1, max_coordinate}, 1000),
      Parameter::range("count", "the number of objects", {0, 1'000'000}, 500),
      Parameter::integer("size", "a ball's diameter; a star spans 1.5 times it", {6, 10'000}, 50)},
     draw_scattered,
     check_scattered,
     extent_of});

NDEVM_EARLY const GeneratorRegistration satellites_generator(
    {"satellites",
     "one large ball, and small cubes at uniform positions in the box around it",
     Form::scene,
     {dimension_parameter({2, 5}, 3),
      Parameter::integer("extent", "the ball's diameter", {6, 30'000}, 300),
      Parameter::range("count", "the number of cubes", {0, 1'000'000}, 500),
      Parameter::integer("side", "a cube's side", {1, 30'000}, 4)},
     draw_satellites,
     check_satellites,
     extent_of});

NDEVM_EARLY const GeneratorRegistration
    interlaced_generator({"interlaced",
                          "two objects that never touch: the odd and the even links of a chain",
                          Form::scene,
                          {dimension_parameter({3, 3}, 3),
                           Parameter::range("count", "the number of links", {2, 10'000}, 24),
                           Parameter::integer("radius", "a link's radius", {24, 400}, 100)},
                          draw_interlaced,
                          check_interlaced,
                          chain_length});

}  // namespace
}  // namespace ndevm::generators
