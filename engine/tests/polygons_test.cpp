#include "ndevm/polygons.hpp"

#include <gmock/gmock.h>

#include <map>

#include "samples.hpp"

namespace ndevm::testing {
namespace {

using ::testing::ElementsAre;
using Ring = std::vector<Coord>;

Polygons listed(const std::vector<std::vector<Ring>>& given) {
  Polygons all;
  for (const std::vector<Ring>& rings : given) {
    for (const Ring& ring : rings) all.add_ring(ring);
    all.end_polygon();
  }
  return all;
}

/// How often a ring goes anticlockwise around a cell.
int winding(std::span<const Coord> ring, Coord x, Coord y) {
  int turns = 0;
  for (std::size_t at = 0; at < ring.size(); at += 2) {
    const Coord from = ring[at + 1];
    const Coord to = ring[(at + 3) % ring.size()];
    if (ring[at] > x && (from <= y) != (to <= y)) turns += from < to ? 1 : -1;
  }
  return turns;
}

std::string polygon_fault(const std::vector<std::vector<Ring>>& given) {
  try {
    shape_from_polygons(listed(given));
  } catch (const BadPolygon& error) {
    return error.what();
  }
  return "accepted";
}

void expect_simple_with_only_corners(std::span<const Coord> ring) {
  std::set<Point> passed;
  for (std::size_t at = 0; at < ring.size(); at += 2) {
    const auto point = [&](std::size_t ahead) {
      return Point{ring[(at + 2 * ahead) % ring.size()], ring[(at + 2 * ahead + 1) % ring.size()]};
    };
    EXPECT_TRUE(point(0)[0] != point(2)[0] && point(0)[1] != point(2)[1]);
    const int axis = point(0)[0] == point(1)[0] ? 1 : 0;
    ASSERT_EQ(point(0)[1 - axis], point(1)[1 - axis]);
    for (Point step = point(0); step != point(1); step[axis] += step < point(1) ? 1 : -1) {
      EXPECT_TRUE(passed.insert(step).second);
    }
  }
  EXPECT_EQ(*passed.begin(), (Point{ring[0], ring[1]}));
}

TEST(Polygons, AreTheComponentsInSimpleRingsAndReadBack) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const BoxList boxes = random_boxes(random, 2, 1 + trial % 150, 12, 1 + trial % 2);
    const Polygons found = polygons(Shape::from_boxes(boxes));
    const std::vector<Cells> parts = components(cells_of(boxes), all_axes(2), Connectivity::face);
    ASSERT_EQ(found.size(), parts.size());
    for (std::size_t part = 0; part < parts.size(); ++part) {
      std::map<Point, int> turns;
      for (std::size_t ring = found.first_ring(part); ring < found.polygon_ends[part]; ++ring) {
        expect_simple_with_only_corners(found.ring(ring));
        for (Coord cell = 0; cell < 144; ++cell) {
          const int around = winding(found.ring(ring), cell / 12, cell % 12);
          EXPECT_TRUE(around == 0 || around == (ring == found.first_ring(part) ? 1 : -1));
          turns[{cell / 12, cell % 12}] += around;
        }
      }
      for (const auto& [cell, count] : turns) ASSERT_EQ(count, parts[part].count(cell));
    }
    for (const Stretch stretch : stretches) {
      const Shape shape = Shape::from_boxes(stretched(boxes, stretch));
      const Polygons wide = polygons(shape);
      EXPECT_EQ(wide.ring_ends, found.ring_ends);
      ASSERT_EQ(shape_from_polygons(wide), shape);
    }
  }
}

TEST(Polygons, AnyRingsGiveTheirCellsOrAreRefused) {
  std::mt19937_64 random(2);
  int accepted = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<std::vector<Ring>> given(1 + random() % 2);
    BoxList cells(2);
    bool is_clear = true;
    for (std::vector<Ring>& rings : given) {
      rings.resize(1 + random() % 3);
      for (Ring& ring : rings) {
        std::vector<Coord> stops(4 + 2 * (random() % 4));
        for (Coord& stop : stops) stop = static_cast<Coord>(random() % 6);
        for (std::size_t at = 0; at < stops.size(); at += 2) {
          ring.insert(ring.end(),
                      {stops[at], stops[at + 1], stops[(at + 2) % stops.size()], stops[at + 1]});
        }
      }
      // A random outline seldom holds two holes.
      if (rings.size() == 3) rings[0] = {0, 0, 5, 0, 5, 5, 0, 5};
      for (Coord cell = 0; cell < 36; ++cell) {
        const auto [x, y] = std::pair(cell / 6, cell % 6);
        const int outline = std::abs(winding(rings[0], x, y));
        int hole = 0;
        for (const Ring& ring : std::span(rings).subspan(1)) hole += std::abs(winding(ring, x, y));
        is_clear = is_clear && outline <= 1 && hole <= outline;
        if (outline > hole) cells.add({{x, y}, {x + 1, y + 1}});
      }
    }
    ASSERT_EQ(polygon_fault(given) == "accepted", is_clear);
    if (!is_clear) continue;
    ++accepted;
    ASSERT_EQ(shape_from_polygons(listed(given)), Shape::from_boxes(cells));
  }
  EXPECT_GT(accepted, 400);
}

TEST(Polygons, AnOutlineMayReachItsHoleThroughACut) {
  const Ring keyhole{0, 0, 3, 0, 3, 3, 0, 3, 0, 1, 1, 1, 1, 2, 2, 2, 2, 1, 0, 1, 0, 0};
  const Polygons found = polygons(shape_from_polygons(listed({{keyhole}})));
  EXPECT_THAT(found.coordinates, ElementsAre(0, 0, 3, 0, 3, 3, 0, 3, 1, 1, 1, 2, 2, 2, 2, 1));
  EXPECT_THAT(found.polygon_ends, ElementsAre(2));
}

TEST(Polygons, FaultsNameTheirPlace) {
  const Ring outline{0, 0, 9, 0, 9, 9, 0, 9};
  EXPECT_EQ(polygon_fault({{outline}, {outline, {1, 1, 2, 1, 2, 2}}}),
            "polygon 1: ring 1 has a slanted edge at (2, 2)");
  EXPECT_EQ(polygon_fault({{outline, {10, 1, 12, 1, 12, 2, 10, 2}}}),
            "polygon 0: a hole lies outside its outline at (10, 1)");
  EXPECT_EQ(polygon_fault({{outline, {1, 1, 8, 1, 8, 8, 1, 8}, {2, 2, 2, 3, 3, 3, 3, 2}}}),
            "polygon 0: its holes overlap at (2, 2)");
  EXPECT_THROW(shape_from_polygons({{0, 0, 1, 0}, {3}, {1}}), std::invalid_argument);
  EXPECT_THROW(polygons(Shape(3)), std::invalid_argument);
}

TEST(Polygons, NoneAreTheEmptyShape) {
  EXPECT_EQ(shape_from_polygons(listed({{}, {Ring{}}, {{1, 1, 5, 1}}})), Shape(2));
  EXPECT_EQ(polygons(Shape(2)).size(), 0);
}

}  // namespace
}  // namespace ndevm::testing
