// Hard cases for sweeps and for space partitions. Each is `count` boxes in a fixed pattern.
#include <algorithm>
#include <numeric>

#include "built_in.hpp"

namespace ndevm::generators {
namespace {

/// Takes a pattern's boxes and moves each lattice plane c to 2c or 2c + 1 at random. What touches
/// still touches, yet no two samples or operands are the same shape.
class PatternCanvas {
 public:
  PatternCanvas(const ParameterValues& values, Random& random)
      : count(random.in(values.range("count"))),
        boxes_(dimension_of(values)),
        planes_(random.next()) {
    boxes_.reserve(count);
  }

  /// Axes past those given get the interval [0, 1].
  void add(std::initializer_list<Range> intervals) { add_repeating(intervals, {0, 1}); }

  void add_repeating(std::initializer_list<Range> intervals, Range rest) {
    Box box;
    for (int axis = 0; axis < boxes_.dimension(); ++axis) {
      const Range interval = axis < std::ssize(intervals) ? intervals.begin()[axis] : rest;
      box.low[axis] = plane(axis, interval.low);
      box.high[axis] = plane(axis, interval.high);
    }
    boxes_.add(box);
  }

  BoxList finish() { return std::move(boxes_); }

  const std::int64_t count;

 private:
  [[nodiscard]] Coord plane(int axis, Coord position) const {
    return 2 * position + planes_.branch(position * max_dimension + axis).in({0, 1});
  }

  BoxList boxes_;
  Random planes_;
};

/// Teeth along X1, all of different lengths: every section across X1 is large and unlike the last.
Drawing draw_comb(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  std::vector<Coord> lengths(canvas.count);
  std::iota(lengths.begin(), lengths.end(), 2);
  for (std::size_t left = lengths.size(); left > 1; --left) {
    std::swap(lengths[left - 1], lengths[random.below(left)]);
  }
  canvas.add({{0, 1}, {0, 2 * canvas.count - 1}});
  for (Coord tooth = 0; tooth < canvas.count; ++tooth) {
    canvas.add({{0, lengths[tooth]}, {2 * tooth, 2 * tooth + 1}});
  }
  return canvas.finish();
}

Drawing draw_spiral(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  const Coord centre = canvas.count / 2 + 2;
  std::array<Coord, 2> from{centre, centre};
  for (Coord arm = 0; arm < canvas.count; ++arm) {
    const Coord length = arm / 2 * 2 + 2;
    std::array<Coord, 2> to = from;
    to[arm % 2] += arm % 4 < 2 ? length : -length;
    canvas.add({{std::min(from[0], to[0]), std::max(from[0], to[0]) + 1},
                {std::min(from[1], to[1]), std::max(from[1], to[1]) + 1}});
    from = to;
  }
  return canvas.finish();
}

Drawing draw_staircase(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  for (Coord step = 0; step < canvas.count; ++step) {
    canvas.add_repeating({{step, step + 1}}, {0, canvas.count - step});
  }
  return canvas.finish();
}

/// Three square bundles of rods, along X1, X2 and X3, that pass through each other's gaps.
Drawing draw_rods(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  Coord per_row = 1;
  while (3 * per_row * per_row < canvas.count) ++per_row;
  const Range through{0, 4 * per_row - 1};
  const auto slot = [](Coord position, Coord shift) {
    return Range{4 * position + shift, 4 * position + shift + 1};
  };
  for (Coord rod = 0; rod < canvas.count; ++rod) {
    const Coord row = rod / 3 / per_row;
    const Coord column = rod / 3 % per_row;
    if (rod % 3 == 0) canvas.add({through, slot(row, 0), slot(column, 0)});
    if (rod % 3 == 1) canvas.add({slot(row, 0), through, slot(column, 2)});
    if (rod % 3 == 2) canvas.add({slot(row, 2), slot(column, 2), through});
  }
  return canvas.finish();
}

Drawing draw_diagonal(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  for (Coord box = 0; box < canvas.count; ++box) canvas.add_repeating({}, {2 * box, 2 * box + 1});
  return canvas.finish();
}

Drawing draw_bars(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  const Range across{0, 2 * canvas.count + 1};
  for (Coord bar = 0; bar < canvas.count; ++bar) {
    canvas.add({{2 * bar + 1, 2 * bar + 2}, across});
    canvas.add({across, {2 * bar + 1, 2 * bar + 2}});
  }
  return canvas.finish();
}

/// Each box holds the one before, so the union is the last.
Drawing draw_nested(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  for (Coord box = 1; box <= canvas.count; ++box) {
    canvas.add_repeating({}, {canvas.count - box, canvas.count + box});
  }
  return canvas.finish();
}

/// The box is longer than its way, so every place of it overlaps every other.
Drawing draw_swept(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  for (Coord step = 0; step < canvas.count; ++step) {
    canvas.add_repeating({}, {step, step + canvas.count});
  }
  return canvas.finish();
}

/// The bounds of each ring hold all the smaller ones, yet no two rings touch.
Drawing draw_rings(const ParameterValues& values, Random& random) {
  PatternCanvas canvas(values, random);
  for (Coord ring = 0; ring < canvas.count; ++ring) {
    const Range across{2 * ring - 2 * canvas.count, 2 * canvas.count - 2 * ring};
    for (const Range wall : {Range{across.low, across.low + 1}, {across.high - 1, across.high}}) {
      canvas.add({wall, across});
      canvas.add({across, wall});
    }
  }
  const BoxList walls = canvas.finish();
  Scene rings(canvas.count, BoxList(walls.dimension()));
  for (std::size_t wall = 0; wall < walls.size(); ++wall) rings[wall / 4].add(walls[wall]);
  return rings;
}

Recipe pattern(const char* name, const char* description, const char* parts, int lowest_dimension,
               Drawing (*draw)(const ParameterValues&, Random&)) {
  return {
      .name = name,
      .description = description,
      .form = Form::boxes,
      .parameters = {dimension_parameter({lowest_dimension, max_dimension}),
                     Parameter::range("count", std::string("the number of ") + parts,
                                      {1, max_boxes})},
      .draw = draw,
      .reach = [](const ParameterValues& values) { return 4 * values.range("count").high + 16; }};
}

Recipe bars_recipe() {
  Recipe recipe = pattern("bars", "the XOR of crossing bars: few vertices and many pieces",
                          "bars along each of X1 and X2", 2, draw_bars);
  recipe.exclusive_or = true;
  return recipe;
}

Recipe rings_recipe() {
  Recipe recipe =
      pattern("rings", "concentric square rings that never touch", "rings", 2, draw_rings);
  recipe.form = Form::scene;
  return recipe;
}

NDEVM_EARLY const GeneratorRegistration rings_generator(rings_recipe());
NDEVM_EARLY const GeneratorRegistration nested_generator(
    pattern("nested", "boxes that each hold the one before", "boxes", 1, draw_nested));
NDEVM_EARLY const GeneratorRegistration swept_generator(pattern("swept",
                                                                "one box swept along the diagonal",
                                                                "steps", 1, draw_swept));
NDEVM_EARLY const GeneratorRegistration bars_generator(bars_recipe());
NDEVM_EARLY const GeneratorRegistration comb_generator(
    pattern("comb", "a spine with teeth of different lengths", "teeth", 2, draw_comb));
NDEVM_EARLY const GeneratorRegistration spiral_generator(pattern("spiral", "one square spiral",
                                                                 "arms", 2, draw_spiral));
NDEVM_EARLY const GeneratorRegistration staircase_generator(
    pattern("staircase", "steps that shrink on every axis but X1", "steps", 2, draw_staircase));
NDEVM_EARLY const GeneratorRegistration rods_generator(
    pattern("rods", "interlocking rods along three axes that never touch", "rods", 3, draw_rods));
NDEVM_EARLY const GeneratorRegistration diagonal_generator(
    pattern("diagonal", "separate boxes along the diagonal", "boxes", 1, draw_diagonal));

}  // namespace
}  // namespace ndevm::generators
