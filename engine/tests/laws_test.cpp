// Laws and known answers of morphology, topology and the table of components.
#include <gmock/gmock.h>

#include "samples.hpp"

namespace ndevm::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr Coord highest_coord = std::numeric_limits<Coord>::max();
constexpr Coord lowest_coord = std::numeric_limits<Coord>::min();

Box cube_between(int dimension, Coord low, Coord high) {
  Box box;
  std::fill_n(box.low.begin(), dimension, low);
  std::fill_n(box.high.begin(), dimension, high);
  return box;
}

Shape cube(int dimension, Coord low, Coord high) {
  return Shape::box(dimension, cube_between(dimension, low, high));
}

TEST(Laws, OpeningIsIdempotentAndErosionIsDualToDilation) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 16; ++round) {
    const int n = 1 + round % 4;
    const Coord extent = round < 8 ? 24 : 1'000'000;
    const Shape shape = Shape::from_boxes(random_boxes(random, n, 60 / n, extent, extent / 2));
    const auto radius = static_cast<Coord>(1 + random() % (extent / 12));
    const Shape opened = opening(shape, radius);
    const Shape closed = closing(shape, radius);
    EXPECT_EQ(opening(opened, radius), opened);
    EXPECT_EQ(closing(closed, radius), closed);
    EXPECT_TRUE((opened - shape).empty() && (shape - closed).empty());
    const Shape outside = complement_in(shape, cube_between(n, -extent, 2 * extent));
    EXPECT_EQ(erode(shape, radius), shape - dilate(outside, radius));
  }
}

TEST(Laws, OpeningAndClosingActOnWidthsUpToTwiceTheRadius) {
  for (const Coord radius : {1, 1'000'003}) {
    for (const Coord width : {2 * radius - 1, 2 * radius, 2 * radius + 1}) {
      const Shape wire = Shape::box(2, {{0, 0}, {width, 9 * radius}});
      const Shape banks = Shape::box(2, {{-7, 0}, {width + 7, 9 * radius}}) - wire;
      EXPECT_EQ(opening(wire, radius), width > 2 * radius ? wire : Shape(2));
      EXPECT_EQ(closing(banks, radius), width > 2 * radius ? banks : banks | wire);
    }
  }
}

TEST(Laws, ASlabWithHolesDrilledThroughItHasAsManyTunnels) {
  for (const Coord pitch : {3, 1'000'003}) {
    Shape slab = Shape::box(3, {{0, 0, 0}, {8 * pitch, 3 * pitch, 5}});
    for (std::uint64_t holes = 0; holes < 6; ++holes) {
      for (const Connectivity connectivity : {Connectivity::face, Connectivity::full}) {
        EXPECT_EQ(topology(slab, {connectivity}),
                  (Topology{1 - static_cast<std::int64_t>(holes), 1, 0, holes}));
      }
      const auto at = static_cast<Coord>(holes + 1) * pitch;
      slab -= Shape::box(3, {{at, pitch, -1}, {at + 1, pitch + 2, 9}});
    }
  }
}

TEST(Laws, AHollowCubeHasOneCavityInAnyDimension) {
  for (int n = 2; n <= max_dimension; ++n) {
    const Shape hollow = cube(n, 0, 3) - cube(n, 1, 2);
    const Topology found = topology(hollow, {Connectivity::full});
    EXPECT_EQ(found.euler, n % 2 == 0 ? 0 : 2);
    EXPECT_EQ(found.cavities, 1);
    EXPECT_EQ(fill_holes(hollow), cube(n, 0, 3));
  }
}

TEST(Morphology, ACoarseLatticeGrowsByLessThanItsStep) {
  const Shape pair = scale(drawn({"#.#"}), 10);
  EXPECT_EQ(content(dilate(pair, 1)), Measure(2 * 12 * 12));
  EXPECT_EQ(dilate(pair, {5, 0}), Shape::box(2, {{-5, 0}, {35, 10}}));
  EXPECT_EQ(content(erode(pair, 3)), Measure(2 * 4 * 4));
  EXPECT_TRUE(erode(pair, 5).empty());
}

TEST(Morphology, OnlyACoordinateThatOverflowsIsRefused) {
  EXPECT_THAT([] { dilate(cube(2, 0, highest_coord - 1), 2); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("past 64-bit")));
  EXPECT_EQ(dilate(cube(2, 0, highest_coord - 1), 1), cube(2, -1, highest_coord));
  EXPECT_EQ(erode(cube(3, lowest_coord, highest_coord), highest_coord), cube(3, -1, 0));
  EXPECT_TRUE(erode(cube(3, 0, 9), highest_coord).empty());
  EXPECT_THROW(dilate(cube(2, 0, 1), -1), std::invalid_argument);
  EXPECT_THROW(dilate(cube(2, 0, 1), {1, 2, 3}), std::invalid_argument);
  EXPECT_THROW(euler_number(cube(3, 0, 1), {Connectivity::edge}), std::invalid_argument);
}

TEST(Compactness, RunsFromScatteredCellsToACube) {
  for (int n = 1; n <= max_dimension; ++n) EXPECT_EQ(compactness(cube(n, 0, 3)), 1.0);
  EXPECT_EQ(compactness(drawn({"#.#", ".#."})), 0.0);
  EXPECT_EQ(compactness(drawn({"####"})), 0.75);
  EXPECT_EQ(compactness(drawn({"#"})), std::nullopt);
}

TEST(Centroid, IsExactFarFromTheOrigin) {
  for (int n = 2; n <= max_dimension; ++n) {
    const Shape shell = cube(n, -highest_coord, highest_coord) - cube(n, -7, 7);
    EXPECT_EQ(centroid(shell), Centroid{});
  }
  const Shape ell = scale(drawn({"###", "#.."}), 8).translated({-1000, 0});
  EXPECT_EQ(centroid(ell), (Centroid{-990, 6}));
  EXPECT_EQ(centroid(Shape(2)), std::nullopt);
}

TEST(ComponentFilter, KeepsTheLargestInTheirOrder) {
  const Components parts = components(drawn({"#.##.###.##"})).sorted();
  EXPECT_EQ(largest(parts, 2).united(), drawn({"..##.###..."}));
  EXPECT_EQ(at_least(parts, Measure(2)).united(), drawn({"..##.###.##"}));
  EXPECT_EQ(select_components(component_table(parts), {Measure(2), 9}),
            (std::vector<std::size_t>{1, 2, 3}));
  EXPECT_TRUE(largest(parts, 0).empty());
}

}  // namespace
}  // namespace ndevm::testing
