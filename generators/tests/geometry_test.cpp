// That the generators' shapes are what their names say.
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "ndevm/collision.hpp"
#include "ndevm/components.hpp"
#include "ndevm/generators/generator.hpp"
#include "ndevm/measure.hpp"

namespace ndevm::generators {
namespace {

std::size_t pieces(const Shape& shape, Connectivity connectivity = Connectivity::full) {
  return components(shape, {.connectivity = connectivity}).size();
}

Shape pattern_shape(const char* name, int dimension, int count) {
  return Generator(name, {{"dimension", dimension}, {"count", count}}).shape({1});
}

TEST(Patterns, CombSpiralAndStaircaseAreOnePieceWithAllTheirCorners) {
  for (const auto& [name, vertices] : {std::pair{"comb", 4 * 30}, std::pair{"spiral", 2 * 30 + 2},
                                       std::pair{"staircase", 2 * 30 + 2}}) {
    EXPECT_EQ(pattern_shape(name, 2, 30).vertex_count(), vertices) << name;
    EXPECT_EQ(pieces(pattern_shape(name, 4, 30), Connectivity::face), 1) << name;
  }
}

TEST(Patterns, RodsAndDiagonalBoxesNeverTouch) {
  for (int dimension = 3; dimension <= 4; ++dimension) {
    EXPECT_EQ(pieces(pattern_shape("rods", dimension, 50)), 50);
    EXPECT_EQ(pieces(pattern_shape("diagonal", dimension, 50)), 50);
  }
}

TEST(Patterns, NestedBoxesMakeOneAndASweptBoxKeepsEveryStep) {
  EXPECT_EQ(pattern_shape("nested", 3, 30).vertex_count(), 8);
  EXPECT_EQ(pattern_shape("swept", 2, 30).vertex_count(), 4 * 30);
}

TEST(Fronts, HaveDominatedPointsOnlyWithDepth) {
  const auto steps = [](double depth) {
    const Generator front("front", {{"dimension", 2}, {"count", 30}, {"depth", depth}});
    return front.shape({}).vertex_count() / 2 - 1;
  };
  EXPECT_EQ(steps(0), 30);
  EXPECT_LT(steps(0.5), 20);
}

TEST(Wires, AreTheSameLayoutInBothDirections) {
  const auto layout = [](int direction) {
    return Generator("wires", {{"count", 200}, {"direction", direction}}).shape({});
  };
  EXPECT_EQ(layout(1).reordered(AxisOrder::starting_with(1, 2)), layout(2));
  EXPECT_NE(layout(1), layout(2));
}

TEST(Scenes, RingsNeverTouch) {
  const std::vector<Shape> rings = Generator("rings", {{"dimension", 2}, {"count", 9}}).scene({});
  ASSERT_EQ(rings.size(), 9);
  EXPECT_TRUE(collisions(rings).empty());
  for (const Shape& ring : rings) EXPECT_EQ(ring.vertex_count(), 8);
}

TEST(Grids, CheckerboardSquaresMeetAtCornersOnly) {
  const Shape board =
      Generator("checkerboard", {{"dimension", 2}, {"extent", 12}, {"side", 2}}).shape({});
  EXPECT_EQ(pieces(board, Connectivity::face), 18);
  EXPECT_EQ(pieces(board), 1);
}

TEST(Grids, BlobsAreSmootherThanNoise) {
  const nlohmann::json parameters{{"dimension", 2}, {"extent", 100}, {"density", 0.3}};
  EXPECT_LT(10 * pieces(Generator("blobs", parameters).shape({})),
            pieces(Generator("noise", parameters).shape({})));
}

TEST(Scenes, ScatteredObjectsAreEachOnePiece) {
  const std::vector<Shape> scene = Generator("scattered", {{"count", 4}, {"size", 20}}).scene({});
  ASSERT_EQ(scene.size(), 4);
  for (const Shape& object : scene) EXPECT_EQ(pieces(object, Connectivity::face), 1);
  EXPECT_NEAR(std::stod(content(scene[0]).to_string()), 4189, 60);
}

TEST(Scenes, InterlacedObjectsNeverTouch) {
  for (std::uint64_t radius = 24; radius < 28; ++radius) {
    const auto scene = Generator("interlaced", {{"count", 5}, {"radius", radius}}).scene({radius});
    EXPECT_TRUE(collisions(scene).empty());
    EXPECT_EQ(pieces(scene.at(0)), 3);
    EXPECT_EQ(pieces(scene.at(1)), 2);
  }
}

}  // namespace
}  // namespace ndevm::generators
