// The engine's types as values: arithmetic, printing, iterators and errors.
#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

#include "samples.hpp"

namespace ndevm::testing {
namespace {

template <class Value>
std::string streamed(const Value& value) {
  std::ostringstream out;
  out << value;
  return out.str();
}

Measure two_to_the(int power) {
  Measure::Limbs limbs{};
  limbs[power / 64] = std::uint64_t{1} << power % 64;
  return Measure(limbs);
}

TEST(Values, MeasuresAreWholeNumbers) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 200; ++round) {
    Measure::Limbs one{};
    Measure::Limbs other{1};
    for (int limb = 0; limb <= round % 4; ++limb) one[limb] = random();
    for (int limb = 0; limb <= round % 3; ++limb) other[limb] |= random();
    const Measure left(one);
    const Measure right(other);
    const Measure rest = left % right;
    EXPECT_LT(rest, right);
    EXPECT_EQ(left / right * right + rest, left);
    EXPECT_EQ((left * right + rest) / right, left);
    EXPECT_EQ(left + right - left, right);
  }
  EXPECT_EQ(streamed(two_to_the(64) * Measure(10)), "184467440737095516160");
  EXPECT_EQ(streamed(Measure()), "0");
  EXPECT_GT(two_to_the(64), Measure(~std::uint64_t{0}));
  EXPECT_EQ(two_to_the(255) * two_to_the(256), two_to_the(511));
  EXPECT_THROW(two_to_the(256) * two_to_the(256), std::overflow_error);
  EXPECT_THROW(two_to_the(511) + two_to_the(511), std::overflow_error);
  EXPECT_THROW(Measure(1) - Measure(2), std::overflow_error);
  EXPECT_THROW(Measure(1) / Measure(), std::invalid_argument);
  EXPECT_THROW(Measure(1) % Measure(), std::invalid_argument);
}

TEST(Values, AMeasureRoundsOnceToTheNearestDouble) {
  for (const int power : {54, 63, 64, 65, 117, 128, 300, 511}) {
    const Measure half_step = two_to_the(power - 53);
    const Measure tie = two_to_the(power) + half_step;
    const double low = std::ldexp(1.0, power);
    const double step = std::ldexp(1.0, power - 52);
    EXPECT_EQ(tie.to_double(), low);
    EXPECT_EQ((tie + Measure(1)).to_double(), low + step);
    EXPECT_EQ((tie + half_step + half_step).to_double(), low + 2 * step);
    EXPECT_EQ((tie + half_step + half_step - Measure(1)).to_double(), low + step);
  }
}

TEST(Values, ShapesPrint) {
  EXPECT_EQ(streamed(Shape::box(2, {{0, 0}, {2, 1}})),
            "Shape(2D, 4 vertices: (0, 0), (0, 1), (2, 0), (2, 1))");
  EXPECT_EQ(streamed(Shape::box(3, {{0, 0, 0}, {2, 0, 1}})), "Shape(3D, 0 vertices)");
  EXPECT_TRUE(streamed(drawn({"#.#.#.#.#"})).ends_with("(7, 1), ...)"));
}

TEST(Values, IteratorsAndCompoundAssignment) {
  static_assert(std::random_access_iterator<VertexView::Iterator>);
  static_assert(std::random_access_iterator<Components::Iterator>);
  Shape shape = drawn({"##.#"});
  const VertexView vertices = shape.vertices();
  EXPECT_EQ(PointList(vertices.begin(), vertices.end()), points_of(vertices));
  EXPECT_EQ(vertices.end()[-1], (Point{4, 1}));
  std::vector<PointList> parts;
  const Components found = ndevm::components(shape);
  for (const VertexView part : found) parts.push_back(points_of(part));
  EXPECT_EQ(parts.size(), found.end() - found.begin());
  EXPECT_EQ(parts.at(1), points_of(found[1]));

  EXPECT_EQ(shape |= drawn({"..#."}), drawn({"####"}));
  EXPECT_EQ(shape -= drawn({"#..."}), drawn({".###"}));
  EXPECT_EQ(shape &= drawn({"###."}), drawn({".##."}));
  EXPECT_EQ(shape ^= drawn({"..##"}), drawn({".#.#"}));
}

TEST(Values, BoxesFromCoordinates) {
  const std::vector<Coord> corners{0, 0, 1, 2, 5, 5, 6, 4};
  EXPECT_EQ(BoxList::from_coordinates(2, std::span(corners).first(4)),
            BoxList(2, {{{0, 0}, {1, 2}}}));
  EXPECT_THROW(BoxList::from_coordinates(3, corners), std::invalid_argument);
  EXPECT_THROW(Shape::box(1, {{1}, {0}}), std::invalid_argument);
  try {
    BoxList::from_coordinates(2, corners);
    FAIL();
  } catch (const std::invalid_argument& error) {
    EXPECT_STREQ(error.what(), "box 1 is reversed on axis X2: 5 is above 4");
  }
}

TEST(Values, ConnectivityByNumber) {
  EXPECT_EQ(connectivity_of(4, 2), Connectivity::face);
  EXPECT_EQ(connectivity_of(8, 2), Connectivity::full);
  EXPECT_EQ(connectivity_of(6, 3), Connectivity::face);
  EXPECT_EQ(connectivity_of(18, 3), Connectivity::edge);
  EXPECT_EQ(connectivity_of(26, 3), Connectivity::full);
  EXPECT_EQ(connectivity_of(8, 4), Connectivity::face);
  EXPECT_THROW(connectivity_of(8, 3), std::invalid_argument);
}

TEST(Values, MissingElementsAreABadArgument) {
  const Boundary cube = ndevm::boundary(unit_cube_at(0, 0, 0));
  for (const int k : {std::numeric_limits<int>::min(), 0, 3}) {
    EXPECT_THROW((void)cube.elements(k), std::invalid_argument);
  }
}

}  // namespace
}  // namespace ndevm::testing
