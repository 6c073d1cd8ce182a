// The modeller's basics, against the cells.
#include <gtest/gtest.h>

#include <algorithm>

#include "samples.hpp"

namespace ndevm::testing {
namespace {

constexpr Coord least_coord = std::numeric_limits<Coord>::min();
constexpr Coord most_coord = std::numeric_limits<Coord>::max();

Point without_axis(Point point, int axis) {
  std::copy(point.begin() + axis + 1, point.end(), point.begin() + axis);
  point.back() = 0;
  return point;
}

class Modelling : public ::testing::TestWithParam<int> {
 protected:
  template <class Check>
  void for_each_sample(const Check& check) {
    for (int round = 0; round < (n <= 4 ? 12 : 2); ++round) {
      const BoxList boxes = small_boxes(random, n);
      check(boxes, cells_of(boxes));
    }
  }

  /// The stretched extreme vertices of cells that are flat on an axis, without that axis.
  [[nodiscard]] PointList flat_vertices(const Cells& cells, int axis, Stretch stretch) const {
    std::vector<int> others = all_axes(n);
    others.erase(others.begin() + axis);
    PointList points = stretched(extreme_vertices(cells, others), n, stretch);
    for (Point& point : points) point = without_axis(point, axis);
    return points;
  }

  const int n = GetParam();
  std::mt19937_64 random{static_cast<std::uint64_t>(n)};
};

INSTANTIATE_TEST_SUITE_P(Dimensions, Modelling, ::testing::Range(1, max_dimension + 1));

TEST_P(Modelling, ScalingMovesTheBoxes) {
  for_each_sample([&](const BoxList& plain, const Cells&) {
    for (const Stretch stretch : {Stretch::none, Stretch::scaled, Stretch::spread}) {
      const BoxList boxes = stretched(plain, stretch);
      Point factors{};
      for (int axis = 0; axis < n; ++axis) factors[axis] = std::array{-3, 1, 2, 1000}[random() % 4];
      BoxList moved(n);
      for (std::size_t index = 0; index < boxes.size(); ++index) {
        Box box = boxes[index];
        for (int axis = 0; axis < n; ++axis) {
          box.low[axis] *= factors[axis];
          box.high[axis] *= factors[axis];
          if (factors[axis] < 0) std::swap(box.low[axis], box.high[axis]);
        }
        moved.add(box);
      }
      const Shape shape = Shape::from_boxes(boxes);
      EXPECT_EQ(scale_axes(shape, factors), Shape::from_boxes(moved));
      EXPECT_EQ(reflect(reflect(shape, n - 1), n - 1), shape);
      EXPECT_TRUE(scale(shape, 0).empty());
    }
  });
}

TEST_P(Modelling, CroppingAndUniting) {
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const BoxList window = random_boxes(random, n, 1, n <= 2 ? 12 : 3, n <= 2 ? 9 : 2);
    const PointList all = extreme_vertices(cells, all_axes(n));
    const PointList inside = extreme_vertices(
        combine(cells, BooleanOperation::intersect, cells_of(window)), all_axes(n));
    for (const Stretch stretch : stretches) {
      const BoxList wide = stretched(boxes, stretch);
      std::vector<Shape> shapes{Shape(n)};
      for (std::size_t box = 0; box < wide.size(); ++box) {
        if (random() % 2 == 0) shapes.emplace_back(n);
        shapes.back() |= Shape::box(n, wide[box]);
      }
      const Shape shape = unite(shapes);
      EXPECT_EQ(points_of(shape.vertices()), stretched(all, n, stretch));
      EXPECT_EQ(points_of(crop(shape, stretched(window, stretch)[0]).vertices()),
                stretched(inside, n, stretch));
    }
  });
}

TEST_P(Modelling, ShadowsSectionsAndPrisms) {
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const auto axis = static_cast<int>(random() % n);
    const Point at = boxes[0].low;
    Cells shadow;
    Cells section;
    for (Point cell : cells) {
      if (cell[axis] == at[axis]) section.insert(cell);
      cell[axis] = 0;
      shadow.insert(cell);
    }
    for (const Stretch stretch : stretches) {
      const Shape shape = Shape::from_boxes(stretched(boxes, stretch));
      if (n < max_dimension) {
        const Shape prism = extrude(shape, least_coord, 7);
        EXPECT_EQ(prism, Shape::from_vertices(n + 1, prism.vertices().coordinates()));
        EXPECT_EQ(section_at(prism, n, 6), shape);
        EXPECT_TRUE(section_at(prism, n, 7).empty());
      }
      if (n == 1) continue;
      EXPECT_EQ(points_of(project(shape, axis).vertices()), flat_vertices(shadow, axis, stretch));
      EXPECT_EQ(points_of(section_at(shape, axis, stretched(at, n, stretch)[axis]).vertices()),
                flat_vertices(section, axis, stretch));
    }
  });
}

TEST_P(Modelling, LocatingManyPoints) {
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    PointList points(n <= 4 ? 200 : 60);
    std::vector<Location> expected;
    for (Point& point : points) {
      const Box box = boxes[random() % boxes.size()];
      for (int axis = 0; axis < n; ++axis) {
        point[axis] = random() % 2 == 0 ? box.high[axis] : random() % (box.high[axis] + 1);
      }
      expected.push_back(locate(cells, n, point));
    }
    for (const Stretch stretch : stretches) {
      const Shape shape = Shape::from_boxes(stretched(boxes, stretch));
      std::vector<Coord> flat;
      std::vector<Location> one_by_one = expected;
      for (const Point& point : stretched(points, n, stretch)) {
        flat.insert(flat.end(), point.begin(), point.begin() + n);
      }
      // The same points again, mostly off the lattice.
      for (Point point : stretched(points, n, stretch)) {
        for (int axis = 0; axis < n; ++axis) {
          if (point[axis] != least_coord && random() % 4 != 0) --point[axis];
        }
        flat.insert(flat.end(), point.begin(), point.begin() + n);
        one_by_one.push_back(shape.locate(point));
      }
      EXPECT_EQ(ndevm::locate(shape, flat), one_by_one);
    }
  });
}

TEST(ModellingLarge, ThreadsAndRoundsGiveTheSame) {
  std::mt19937_64 random(1);
  for (const Coord extent : {60, 100'000}) {
    const BoxList boxes = random_boxes(random, 3, 6000, extent, extent / 25);
    const Shape shape = Shape::from_boxes(boxes);
    const Box window{{5, 7, 9}, {extent / 2, extent, 2 * extent}};
    EXPECT_EQ(crop(shape, window, {3}), shape & Shape::box(3, window));
    std::vector<Shape> fifths;
    BoxList shadows(2);
    for (std::size_t first = 0; first < boxes.size(); first += 1200) {
      fifths.push_back(Shape::from_boxes(
          BoxList::from_coordinates(3, boxes.coordinates().subspan(6 * first, 6 * 1200))));
    }
    for (std::size_t box = 0; box < boxes.size(); ++box) shadows.add(boxes[box]);
    EXPECT_EQ(unite(fifths, {2}), shape);
    EXPECT_EQ(project(shape, 2, {2}), Shape::from_boxes(shadows));
    const std::vector<Location> found = ndevm::locate(shape, boxes.coordinates(), {2});
    EXPECT_EQ(found, ndevm::locate(shape, boxes.coordinates()));
    for (std::size_t box = 0; box < 20; ++box)
      EXPECT_EQ(found[2 * box], shape.locate(boxes[box].low));
  }
}

TEST(ModellingErrors, BadArgumentsAreRefused) {
  const Shape line = Shape::box(1, {{least_coord}, {0}});
  const Shape square = Shape::box(2, {{0, 0}, {2, 2}});
  EXPECT_THROW(reflect(line, 0), std::invalid_argument);
  EXPECT_THROW(scale(square, most_coord), std::invalid_argument);
  EXPECT_EQ(scale(Shape::box(1, {{0}, {1}}), least_coord), line);
  EXPECT_THROW(reflect(square, 2), std::invalid_argument);
  EXPECT_THROW(crop(square, {{1, 1}, {0, 2}}), std::invalid_argument);
  EXPECT_THROW(crop(square, {}, {0}), std::invalid_argument);
  EXPECT_THROW(extrude(square, 1, 0), std::invalid_argument);
  EXPECT_THROW(extrude(Shape(8), 0, 1), std::invalid_argument);
  EXPECT_EQ(extrude(square, 1, 1), Shape(3));
  EXPECT_THROW(project(line, 0), std::invalid_argument);
  EXPECT_THROW(project(square, 2), std::invalid_argument);
  EXPECT_EQ(project(Shape(2), 1), Shape(1));
  EXPECT_THROW(section_at(line, 0, 0), std::invalid_argument);
  EXPECT_THROW(unite({}), std::invalid_argument);
  EXPECT_THROW(unite(std::array{line, square}), std::invalid_argument);
  EXPECT_THROW(ndevm::locate(square, std::array<Coord, 3>{}), std::invalid_argument);
}

}  // namespace
}  // namespace ndevm::testing
