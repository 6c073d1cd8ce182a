// Unions of boxes that hide one another.
#include "drivers/sparse/hidden_boxes.hpp"

#include "core/frames.hpp"
#include "forced_paths.hpp"
#include "oracle.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

/// Boxes from a few corners, each with directions of its own, to points near a slanted plane.
BoxList several_fronts(std::mt19937_64& random, int dimension, int count, Coord extent) {
  const auto below = [&](Coord bound) { return static_cast<Coord>(random() % bound); };
  BoxList boxes(dimension);
  for (Coord fronts = 1 + below(3); fronts > 0; --fronts) {
    const std::uint64_t mirrored = random();
    const Coord corner = extent + below(3);
    for (int index = 0; index < count; ++index) {
      Box box;
      Coord left = extent;
      for (int axis = 0; axis < dimension; ++axis) {
        const Coord side = axis + 1 < dimension ? 1 + below(left) : left + below(2);
        left -= side - 1;
        box.low[axis] = corner - ((mirrored >> axis & 1) != 0 ? side : 0);
        box.high[axis] = box.low[axis] + side;
      }
      boxes.add(box);
    }
  }
  return boxes;
}

/// How many boxes a search of the whole space leaves.
std::size_t boxes_left(const BoxList& boxes) {
  using namespace detail;
  const RankSpace space(frame_around(boxes.dimension(), boxes.coordinates()), boxes.coordinates());
  const sparse::Packing packing(space);
  sparse::Regions regions(packing);
  Buffer<Packed<1>> corners = packing.points<1>();
  const sparse::Region whole = regions.root<1>(0, {corners});
  return sparse::HiddenBoxes(packing, regions).drop<1>(whole, corners) / 2;
}

TEST(HiddenBoxes, FrontsUniteToTheirCellsOnEveryPath) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 24; ++round) {
    const int dimension = 2 + round % 4;
    const BoxList boxes = several_fronts(random, dimension, round % 3 == 0 ? 300 : 20,
                                         60 / dimension / dimension + 3);
    const Cells cells = cells_of(boxes);
    const PointList expected = extreme_vertices(cells, all_axes(dimension));
    on_every_path(dimension, [&](int threads) {
      const Shape shape = Shape::from_boxes(boxes, {.threads = threads});
      EXPECT_EQ(points_of(shape.vertices()), expected) << "round " << round;
      EXPECT_EQ(content(shape), Measure(cells.size())) << "round " << round;
    });
  }
}

TEST(HiddenBoxes, LargeFrontsUniteAsTheirBoxesDoInPairs) {
  std::mt19937_64 random(2);
  for (const int dimension : {3, 4}) {
    const BoxList boxes = several_fronts(random, dimension, 600, 100'000);
    std::vector<Shape> parts;
    for (std::size_t box = 0; box < boxes.size(); ++box) {
      parts.push_back(Shape::box(dimension, boxes[box]));
    }
    for (std::size_t at = 0; at + 1 < parts.size(); at += 2) {
      parts.push_back(parts[at] | parts[at + 1]);
    }
    EXPECT_EQ(Shape::from_boxes(boxes), parts.back());
  }
}

TEST(HiddenBoxes, OfAFewJustThoseWithinAnotherGo) {
  std::mt19937_64 random(3);
  for (int round = 0; round < 40; ++round) {
    const int dimension = 1 + round % 4;
    const BoxList boxes = random_boxes(random, dimension, 256 - 6 * round, 9, 6);
    std::set<std::pair<Point, Point>> distinct;
    for (std::size_t at = 0; at < boxes.size(); ++at) {
      distinct.emplace(boxes[at].low, boxes[at].high);
    }
    const auto is_outermost = [&](const auto& box) {
      return std::ranges::count_if(distinct, [&](const auto& other) {
               return std::ranges::equal(other.first, box.first, std::less_equal()) &&
                      std::ranges::equal(other.second, box.second, std::greater_equal());
             }) == 1;
    };
    EXPECT_EQ(boxes_left(boxes), std::ranges::count_if(distinct, is_outermost)) << round;
  }
}

TEST(HiddenBoxes, OfManyNestedOnesTheLargestStays) {
  BoxList boxes(3);
  for (Coord half = 1; half <= 20'000; ++half) {
    boxes.add({{-half, -half, -half}, {half, half, half}});
  }
  EXPECT_EQ(boxes_left(boxes), 1);
  EXPECT_EQ(Shape::from_boxes(boxes), Shape::box(3, boxes[boxes.size() - 1]));
}

TEST(Content, IsExactOnBothSidesOfTwoWords) {
  for (const int last_bits : {41, 42, 43, 44}) {
    const Coord side = (Coord{1} << 43) - 1;
    const Coord last = (Coord{1} << last_bits) - 1;
    const Shape notched =
        Shape::box(3, {{0, 0, 0}, {side, side, last}}) - Shape::box(3, {{0, 0, 0}, {1, 1, 1}});
    Measure whole(side);
    whole *= Measure(side);
    whole *= Measure(last);
    EXPECT_EQ(content(notched) + Measure(1), whole) << last_bits;
  }
}

}  // namespace
}  // namespace ndevm::testing
