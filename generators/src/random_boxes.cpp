// Unions of random boxes, spread evenly or in clusters.
#include <fmt/format.h>

#include <algorithm>

#include "ndevm/generators/recipe.hpp"
#include "ndevm/support/error.hpp"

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
  SideLaw(const Values& values, Coord room, std::int64_t count, std::int64_t regions)
      : room_(room) {
    if (values.has("side")) {
      given_ = values.range("side");
      return;
    }
    const Wide mean_share = fixed_point_root(Wide(values["coverage"]) * regions,
                                             Wide(whole_share) * count, values.dimension());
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

/// Box i lies in the cube of side `room` at origins[i mod their number].
BoxList scatter_boxes(const Values& values, Random& random, const std::vector<Point>& origins,
                      Coord room) {
  const int dimension = values.dimension();
  const std::int64_t count = random.in(values.range("count"));
  const SideLaw sides(values, room, count, std::min(count, std::ssize(origins)));
  BoxList boxes(dimension);
  boxes.reserve(count);
  Box box;
  for (std::int64_t index = 0; index < count; ++index) {
    const Point& origin = origins[index % origins.size()];
    for (int axis = 0; axis < dimension; ++axis) {
      const Coord side = sides.draw(random);
      box.low[axis] = origin[axis] + random.in({0, room - side});
      box.high[axis] = box.low[axis] + side;
    }
    boxes.add(box);
  }
  return boxes;
}

Drawing draw_boxes(const Values& values, Random& random) {
  return scatter_boxes(values, random, {Point{}}, values["extent"]);
}

Drawing draw_clusters(const Values& values, Random& random) {
  std::vector<Point> origins(values["clusters"]);
  const Range positions{0, values["extent"] - values["spread"]};
  for (Point& origin : origins) {
    std::generate_n(origin.begin(), values.dimension(), [&] { return random.in(positions); });
  }
  return scatter_boxes(values, random, origins, values["spread"]);
}

void check_fits(const Values& values, const std::string& inner, const std::string& outer) {
  if (values.has(inner) && values.range(inner).high > values[outer]) {
    throw InputError(fmt::format("{}: {} does not fit in the {} of {}", inner,
                                 values.range(inner).high, outer, values[outer]));
  }
}

Coord check_boxes(const Values& values) {
  if (values.has("side") == values.has("coverage")) {
    throw InputError(values.has("side") ? R"(coverage: give "side" or "coverage", not both)"
                                        : R"(side: missing; give "side" or "coverage")");
  }
  check_fits(values, "spread", "extent");
  check_fits(values, "side", values.has("spread") ? "spread" : "extent");
  return values["extent"];
}

}  // namespace

std::vector<Recipe> box_recipes() {
  using enum ParameterKind;
  const Range lengths{1, max_coordinate};
  const std::vector<Parameter> common{
      dimension_parameter(),
      {"extent", integer, "every box lies in [0, extent] on each axis", lengths},
      {"count", range, "the number of boxes", {0, max_boxes}},
      {.name = "side",
       .kind = range,
       .description = "a box's side, drawn for each axis",
       .allowed = lengths,
       .optional = true},
      {.name = "coverage",
       .kind = share,
       .description = "in place of side: the boxes' summed content as a share of the space",
       .allowed = {1, 100 * whole_share},
       .optional = true},
      scale_parameter()};
  std::vector<Parameter> clustered = common;
  clustered.push_back({"clusters", integer, "the number of clusters", {1, 1'000'000}, 5});
  clustered.push_back({"spread", integer, "the side of a cluster's cube", lengths});
  return {{"boxes", "the union of boxes at uniform positions", Form::boxes, common, check_boxes,
           draw_boxes},
          {"clusters", "the union of boxes that lie in a few cubes; coverage is of those cubes",
           Form::boxes, clustered, check_boxes, draw_clusters}};
}

}  // namespace ndevm::generators
