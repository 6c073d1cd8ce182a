#include <gmock/gmock.h>

#include "samples.hpp"

namespace ndevm::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr Coord lowest = std::numeric_limits<Coord>::min();
constexpr Coord highest = std::numeric_limits<Coord>::max();

Shape interval(Coord low, Coord high) { return Shape::from_boxes(BoxList(1, {{{low}, {high}}})); }

TEST(Shape, TakesVerticesInAnyOrder) {
  EXPECT_EQ(Shape::from_vertices(2, std::vector<Coord>{1, 1, 0, 0, 1, 0, 0, 1}), drawn({"#"}));
}

TEST(Shape, NamesALineWithAnOddNumberOfVertices) {
  const std::vector<Coord> coordinates{0, 0, 0, 1, 3, 0, 3, 2};
  EXPECT_THAT([&] { Shape::from_vertices(2, coordinates); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("along X1 through (0, 1)")));
}

TEST(Shape, NamesARepeatedVertex) {
  EXPECT_THAT([] { Shape::from_vertices(1, std::vector<Coord>(2, 4)); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("(4) is listed twice")));
}

TEST(Shape, RefusesBadArguments) {
  EXPECT_THROW(Shape(0), std::invalid_argument);
  EXPECT_THROW(Shape(9), std::invalid_argument);
  EXPECT_THROW(BoxList(1, {{{2}, {1}}}), std::invalid_argument);
  EXPECT_THROW(AxisOrder({0, 0}), std::invalid_argument);
  EXPECT_THROW(Shape(2) | Shape(3), std::invalid_argument);
  EXPECT_THROW(couplets(Shape(2), {.axis = 2}), std::invalid_argument);
  EXPECT_THROW(sections(Shape(1)), std::invalid_argument);
  EXPECT_THROW(boundary(Shape(2), {.order = AxisOrder::natural(3)}), std::invalid_argument);
  EXPECT_THROW(components(Shape(2), {LabellingVariant::paper, Connectivity::full}),
               std::invalid_argument);
}

TEST(Shape, IgnoresBoxesWithoutWidth) {
  EXPECT_EQ(Shape::from_boxes(BoxList(2, {{{5, 0}, {5, 9}}, {{0, 0}, {1, 1}}})), drawn({"#"}));
}

TEST(Shape, EmptyWorksEverywhere) {
  const Shape empty(3);
  EXPECT_EQ(Shape::from_boxes(BoxList(3)), empty);
  EXPECT_EQ(Shape::from_vertices(3, {}), empty);
  EXPECT_EQ(empty | unit_cube_at(0, 0, 0), unit_cube_at(0, 0, 0));
  EXPECT_EQ(unit_cube_at(0, 0, 0) & empty, empty);
  EXPECT_EQ(content(empty).to_string(), "0");
  EXPECT_EQ(boundary_content(empty), Measure(0));
  EXPECT_EQ(empty.locate({}), Location::outside);
  EXPECT_EQ(empty.reordered(AxisOrder({2, 0, 1})).translated({1}), empty);
  EXPECT_FALSE(empty.bounds());
  EXPECT_TRUE(components(empty).empty());
  EXPECT_EQ(label_runs(empty).component_count(), 0);
  EXPECT_THAT(boundary(empty).counts(), ElementsAre(0, 0, 0));
  EXPECT_THAT(whole_boundary_tree(empty).boundary.counts(), ElementsAre(0, 0, 0));
  EXPECT_TRUE(couplets(empty).empty() && sections(empty).empty() && differences(empty).empty());
  EXPECT_TRUE(brinks(empty, 1).empty() && decompose(empty).empty());
}

TEST(Shape, MovesAndReorders) {
  EXPECT_EQ(drawn({"##", "#."}).translated({1, 1}), drawn({"...", ".##", ".#."}));
  EXPECT_EQ(drawn({"###", "#.."}).reordered(AxisOrder({1, 0})), drawn({"##", "#.", "#."}));
  EXPECT_EQ(drawn({"...", ".##", ".#."}).bounds(), (Box{{1, 1}, {3, 3}}));
  EXPECT_THROW(static_cast<void>(interval(0, highest).translated({1})), std::invalid_argument);
}

TEST(Slices, FollowTheAxis) {
  const Shape shape = drawn({"##.#", "#..#"});
  const std::vector<Section> across = sections(shape);
  ASSERT_EQ(across.size(), 4);
  EXPECT_EQ(across[1].shape, interval(0, 1));
  EXPECT_TRUE(across[2].from == 2 && across[2].to == 3 && across[2].shape.empty());
  const std::vector<Couplet> down = couplets(shape, {.axis = 1});
  ASSERT_EQ(down.size(), 3);
  EXPECT_TRUE(down[1].position == 1 && down[1].shape == interval(1, 2));
}

TEST(Slices, BrinksRunThroughASharedCorner) {
  EXPECT_EQ(brinks(drawn({"#.", ".#"}), 0),
            BoxList(2, {{{0, 0}, {1, 0}}, {{0, 1}, {2, 1}}, {{1, 2}, {2, 2}}}));
}

TEST(Measure, IsExactForTheLargestShape) {
  Box all;
  all.low.fill(lowest);
  all.high.fill(highest);
  // (2^64 - 1)^2, and (2^64 - 1)^8 by the binomial theorem.
  EXPECT_EQ(content(Shape::from_boxes(BoxList(2, {all}))).to_string(),
            "340282366920938463426481119284349108225");
  EXPECT_EQ(content(Shape::from_boxes(BoxList(8, {all}))),
            Measure({1, -8ULL, 27, -56ULL, 69, -56ULL, 27, -8ULL}));
  EXPECT_FALSE(boundary_content(Shape::from_boxes(BoxList(2, {all}))).to_uint64());
  EXPECT_EQ(boundary_content(interval(lowest, highest)), Measure(2));
}

TEST(Components, JoinAtAFace) {
  EXPECT_EQ(components(unit_cube_at(0, 0, 0) | unit_cube_at(1, 0, 0)).size(), 1);
}

TEST(Components, JoinAtAnEdgeOrACornerOnlyWhenFull) {
  const Shape shape = unit_cube_at(0, 0, 0) | unit_cube_at(1, 1, 0) | unit_cube_at(2, 2, 1);
  EXPECT_EQ(components(shape).size(), 3);
  EXPECT_EQ(components(shape, {.connectivity = Connectivity::full}).shape(0), shape);
}

TEST(Components, CanBeBuiltFromShapes) {
  const std::vector<Shape> shapes{unit_cube_at(5, 0, 0), unit_cube_at(0, 0, 0)};
  EXPECT_EQ(Components(3, shapes).sorted().shape(0), shapes[1]);
}

TEST(Boundary, OfACube) {
  EXPECT_THAT(boundary(unit_cube_at(0, 0, 0)).counts(), ElementsAre(8, 4, 2));
  EXPECT_THAT(whole_boundary(unit_cube_at(0, 0, 0)).counts(), ElementsAre(8, 12, 6));
}

TEST(Boundary, TreeHoldsEveryOrdersElements) {
  std::mt19937_64 random(3);
  for (const int dimension : {1, 2, 3, 3, 4, 5}) {
    const Shape shape = Shape::from_boxes(random_boxes(random, dimension, 8, 3, 2));
    const Elements expected =
        elements_of(whole_boundary(shape, {.variant = BoundaryVariant::hashed}));
    EXPECT_EQ(elements_of(whole_boundary_tree(shape).boundary), expected);
    EXPECT_EQ(elements_of(whole_boundary(shape)), expected);
  }
}

TEST(Boundary, AFacesChildrenAreTheEdgesOfItsOutline) {
  std::mt19937_64 random(4);
  // The comb's face has too many vertices for the sweep that small faces take.
  for (const int teeth : {0, 0, 0, 0, 0, 0, 1100}) {
    BoxList cells(3, {{{0, -1, 0}, {1, 0, 2 * teeth}}});
    for (Coord z = 0; z < 2 * teeth; z += 2) cells.add({{0, -2, z}, {1, -1, z + 1}});
    for (Coord cell = 0; cell < 128; ++cell) {
      const Point low{cell % 2, cell / 2 % 8, cell / 16};
      if (random() % 4 != 0) cells.add({low, {low[0] + 1, low[1] + 1, low[2] + 1}});
    }
    const BoundaryTree tree = whole_boundary_tree(Shape::from_boxes(cells));
    const VertexView vertices = tree.boundary.vertices();
    for (std::size_t face = 0; face < tree.outward.size(); ++face) {
      const auto flat = [&](std::span<const std::uint32_t> indices) {
        std::vector<Coord> coordinates;
        for (const std::uint32_t index : indices) {
          for (int axis = 0; axis < 3; ++axis) {
            if (axis != tree.outward[face].axis) coordinates.push_back(vertices[index][axis]);
          }
        }
        return coordinates;
      };
      std::multiset<std::vector<Coord>> found;
      for (const std::uint32_t edge : tree.children[1][face]) {
        found.insert(flat(tree.children[0][edge]));
      }
      std::multiset<std::vector<Coord>> expected;
      const Boundary outline =
          whole_boundary(Shape::from_vertices(2, flat(tree.boundary.elements(2)[face])),
                         {.variant = BoundaryVariant::hashed});
      for (std::size_t edge = 0; edge < outline.elements(1).size(); ++edge) {
        const Point from = outline.vertices()[outline.elements(1)[edge][0]];
        const Point to = outline.vertices()[outline.elements(1)[edge][1]];
        const auto [low, high] = std::minmax(from, to);
        expected.insert({low[0], low[1], high[0], high[1]});
      }
      ASSERT_EQ(found, expected);
    }
  }
}

TEST(Boundary, TreeGivesChildrenAndOutwardDirections) {
  const BoundaryTree tree = whole_boundary_tree(unit_cube_at(0, 0, 0));
  const Boundary& cube = tree.boundary;
  ASSERT_EQ(tree.outward.size(), 6);
  for (std::size_t face = 0; face < 6; ++face) {
    std::multiset<std::uint32_t> ends;
    for (const std::uint32_t edge : tree.children[1][face]) {
      ends.insert(tree.children[0][edge].begin(), tree.children[0][edge].end());
    }
    EXPECT_EQ(ends.size(), 8);
    for (const std::uint32_t vertex : cube.elements(2)[face]) {
      EXPECT_EQ(ends.count(vertex), 2);
      EXPECT_EQ(cube.vertices()[vertex][tree.outward[face].axis],
                tree.outward[face].sign > 0 ? 1 : 0);
    }
  }
}

TEST(Decomposition, CompactOneMergesAcrossAnUnrelatedCut) {
  const Shape shape = drawn({"###", "...", ".#."});
  EXPECT_EQ(decompose(shape, {BoxModel::oudb}).size(), 4);
  EXPECT_EQ(decompose(shape), BoxList(2, {{{0, 0}, {3, 1}}, {{1, 2}, {2, 3}}}));
}

}  // namespace
}  // namespace ndevm::testing
