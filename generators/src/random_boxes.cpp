// Unions of random boxes, spread evenly or in clusters.

#include <algorithm>

#include "built_in.hpp"

namespace ndevm::generators {
namespace {

constexpr int fraction_bits = 62;

/// (numerator / denominator)^(1/n), at most 1, in fixed point and by bisection.
Wide fixed_point_root(Wide numerator, Wide denominator, int n) {
  constexpr Wide one = Wide{1} << fraction_bits;
  if (numerator >= denominator) return one;
  const Wide target = (numerator << fraction_bits) / denominator;
  Wide root = 0;
  for (Wide bit = one / 2; bit != 0; bit /= 2) {
    Wide power = one;
    for (int factor = 0; factor < n; ++factor) power = power * (root + bit) >> fraction_bits;
    if (power <= target) root += bit;
  }
  return root;
}

/// Draws the sides of `count` boxes that share `regions` cubes of side `room`.
class SideLaw {
 public:
  SideLaw(const ParameterValues& values, Coord room, std::int64_t count, std::int64_t regions)
      : room_(room) {
    if (values.has("side")) {
      given_ = values.range("side");
      return;
    }
    const Wide mean_share = fixed_point_root(Wide(values.billionths("coverage")) * regions,
                                             Wide(billionths_in_one) * count, dimension_of(values));
    twice_mean_ = 2 * mean_share * room;
  }

  /// Under `coverage`, uniform on the widest range that has the wanted mean. The ends' sum is
  /// rounded up or down at random, so that a mean such as 1.3 is met too.
  Coord draw(Random& random) const {
    if (given_) return random.in(*given_);
    const Wide sum = (twice_mean_ + (random.next() >> (64 - fraction_bits))) >> fraction_bits;
    if (sum <= 2) return 1;
    const Coord high = static_cast<Coord>(std::min<Wide>(sum - 1, room_));
    return random.in({static_cast<Coord>(sum - high), high});
  }

 private:
  Coord room_;
  std::optional<Range> given_;
  Wide twice_mean_ = 0;
};

/// A place in [c * gap, (c + 1) * gap) for the plane c. All shapes share it, so that the operands
/// of a Boolean meet as they did.
Coord uneven_plane(int axis, Coord plane, Coord gap) {
  return gap == 1 ? plane : plane * gap + Random(axis).branch(plane).in({0, gap - 1});
}

/// Box i lies in the cube of side `room` at origins[i mod their number].
BoxList scatter_boxes(const ParameterValues& values, Random& random,
                      const std::vector<Point>& origins, Coord room) {
  const int dimension = dimension_of(values);
  const std::int64_t count = random.in(values.range("count"));
  const SideLaw sides(values, room, count, std::min(count, std::ssize(origins)));
  BoxList boxes(dimension);
  boxes.reserve(count);
  const Coord gap = values.integer("uneven");
  Box box;
  for (std::int64_t index = 0; index < count; ++index) {
    const Point& origin = origins[index % origins.size()];
    for (int axis = 0; axis < dimension; ++axis) {
      const Coord side = sides.draw(random);
      const Coord low = origin[axis] + random.in({0, room - side});
      box.low[axis] = uneven_plane(axis, low, gap);
      box.high[axis] = uneven_plane(axis, low + side, gap);
    }
    boxes.add(box);
  }
  return boxes;
}

Drawing draw_boxes(const ParameterValues& values, Random& random) {
  return scatter_boxes(values, random, {Point{}}, values.integer("extent"));
}

Drawing draw_clusters(const ParameterValues& values, Random& random) {
  std::vector<Point> origins(values.integer("clusters"));
  const Range positions{0, values.integer("extent") - values.integer("spread")};
  for (Point& origin : origins) {
    std::generate_n(origin.begin(), dimension_of(values), [&] { return random.in(positions); });
  }
  return scatter_boxes(values, random, origins, values.integer("spread"));
}

void check_fits(const ParameterValues& values, const std::string& inner, const std::string& outer) {
  if (values.has(inner) && values.range(inner).high > values.integer(outer)) {
    refuse("{}: {} does not fit in the {} of {}", inner, values.range(inner).high, outer,
           values.integer(outer));
  }
}

void check_boxes(const ParameterValues& values) {
  if (values.has("side") == values.has("coverage")) {
    throw InputError(values.has("side") ? R"(coverage: give "side" or "coverage", not both)"
                                        : R"(side: missing; give "side" or "coverage")");
  }
  const Coord widest = std::max<Coord>(1, max_coordinate / (extent_of(values) + 1));
  if (values.integer("uneven") > widest) {
    refuse("uneven: takes coordinates past 2^62; at most {} fits", widest);
  }
  check_fits(values, "spread", "extent");
  check_fits(values, "side", values.has("spread") ? "spread" : "extent");
}

constexpr Range box_lengths{1, max_coordinate};

std::vector<Parameter> box_parameters(std::initializer_list<Parameter> further = {}) {
  std::vector<Parameter> parameters{
      dimension_parameter(),
      Parameter::integer("extent", "every box lies in [0, extent] on each axis", box_lengths),
      Parameter::range("count", "the number of boxes", {0, max_boxes}),
      Parameter::range("side", "a box's side, drawn for each axis", box_lengths).optional(),
      Parameter::decimal("coverage",
                         "in place of side: the boxes' summed content as a share of the space",
                         1e-9, 100)
          .optional()};
  parameters.insert(parameters.end(), further);
  parameters.push_back(Parameter::integer(
      "uneven", "spreads the same shapes' coordinates by uneven gaps of this mean", box_lengths,
      1));
  return parameters;
}

Coord reach_of_boxes(const ParameterValues& values) {
  const Coord gap = values.integer("uneven");
  return extent_of(values) * gap + gap - 1;
}

NDEVM_EARLY const GeneratorRegistration boxes_generator({"boxes",
                                                         "the union of boxes at uniform positions",
                                                         Form::boxes,
                                                         box_parameters(),
                                                         draw_boxes,
                                                         check_boxes,
                                                         reach_of_boxes,
                                                         false,
                                                         {"uneven"}});

NDEVM_EARLY const GeneratorRegistration clusters_generator(
    {"clusters",
     "the union of boxes that lie in a few cubes; coverage is of those cubes",
     Form::boxes,
     box_parameters({Parameter::integer("clusters", "the number of clusters", {1, 1'000'000}, 5),
                     Parameter::integer("spread", "the side of a cluster's cube", box_lengths)}),
     draw_clusters,
     check_boxes,
     reach_of_boxes,
     false,
     {"uneven"}});

}  // namespace
}  // namespace ndevm::generators
