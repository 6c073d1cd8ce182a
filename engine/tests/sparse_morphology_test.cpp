// Each way to dilate and erode a sparse shape.
#include <bit>
#include <map>

#include "forced_paths.hpp"
#include "ndevm/detail/signed_corners.hpp"
#include "oracle.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

BoxList grown(const BoxList& boxes, const Point& radius) {
  BoxList result(boxes.dimension());
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    Box box = boxes[index];
    for (int axis = 0; axis < boxes.dimension(); ++axis) {
      box.low[axis] -= radius[axis];
      box.high[axis] += radius[axis];
    }
    result.add(box);
  }
  return result;
}

BoxList swept_cube(int dimension, Coord count) {
  BoxList boxes(dimension);
  for (Coord step = 0; step < count; ++step) {
    Box box;
    std::fill_n(box.low.begin(), dimension, 7 * step);
    std::fill_n(box.high.begin(), dimension, 7 * (step + count) + 3);
    boxes.add(box);
  }
  return boxes;
}

TEST(SparseMorphology, EveryWayGivesTheUnionOfTheGrownBoxes) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 240; ++round) {
    const int dimension = 1 + round % 6;
    // The larger the extent, the more axes have planes that can simply move.
    const Coord extent = std::array{12, 60, 200, 2000}.at(round / 6 % 4);
    const BoxList boxes = random_boxes(random, dimension, 10 - dimension, extent, extent);
    const Shape shape = Shape::from_boxes(boxes);
    Point radius{};
    for (int axis = 0; axis < dimension; ++axis) radius[axis] = static_cast<Coord>(random() % 6);
    const auto by = Radius(std::span(radius).first(dimension));
    const Shape dilated = Shape::from_boxes(grown(boxes, radius));
    Box room;
    room.low.fill(-1);
    room.high.fill(extent + 1);
    const Shape outside = complement_in(shape, room);
    const Shape eroded = shape - Shape::from_boxes(grown(decompose(outside), radius));
    for (const bool by_shifts : {false, true}) {
      const ForcedScope scope({Path::sparse, by_shifts});
      EXPECT_EQ(dilate(shape, by), dilated) << "round " << round;
      EXPECT_EQ(erode(shape, by), eroded) << "round " << round;
    }
  }
}

TEST(SparseMorphology, PlanesThatKeepTheirOrderMove) {
  std::mt19937_64 random(4);
  for (int round = 0; round < 12; ++round) {
    const int dimension = 5 + round % 3;
    const BoxList boxes = random_boxes(random, dimension, 8, 300, 300);
    const Shape shape = Shape::from_boxes(boxes);
    Point radius{};
    std::fill_n(radius.begin(), dimension, 1);
    const ForcedScope scope({Path::sparse, true});
    const Shape dilated = dilate(shape, 1);
    EXPECT_EQ(dilated, Shape::from_boxes(grown(boxes, radius))) << "round " << round;
    const Shape closed = erode(dilated, 1);
    EXPECT_TRUE((shape - closed).empty()) << "round " << round;
    EXPECT_EQ(dilate(closed, 1), dilated) << "round " << round;
  }
}

TEST(SparseMorphology, ShiftsStayWithinTheRangeOfCoordinates) {
  std::mt19937_64 random(2);
  for (int round = 0; round < 30; ++round) {
    const Shape shape = Shape::from_boxes(stretched(small_boxes(random, 3), Stretch::widest));
    const Coord radius = Coord{1} << (54 + round % 9);
    const Shape eroded = erode(shape, radius);
    const Shape opened = dilate(eroded, radius);
    const ForcedScope scope({Path::sparse, true});
    EXPECT_EQ(erode(shape, radius), eroded) << "round " << round;
    EXPECT_EQ(dilate(eroded, radius), opened) << "round " << round;
  }
}

TEST(SparseMorphology, ASweptCubeNeedsNoBoxes) {
  const BoxList boxes = swept_cube(3, 3000);
  const Shape shape = Shape::from_boxes(boxes);
  const Shape dilated = Shape::from_boxes(grown(boxes, {20, 20, 20}));
  EXPECT_EQ(dilate(shape, 20), dilated);
  EXPECT_EQ(erode(dilated, 20), shape);
}

TEST(SignedCorners, TheyAreTheDifferencesOfTheCells) {
  std::mt19937_64 random(3);
  for (int round = 0; round < 24; ++round) {
    const int dimension = 1 + round % 4;
    const BoxList boxes = small_boxes(random, dimension);
    std::map<Point, int> expected;
    for (const Point& cell : cells_of(boxes)) {
      for (unsigned high = 0; high < 1U << dimension; ++high) {
        Point corner = cell;
        for (int axis = 0; axis < dimension; ++axis) corner[axis] += high >> axis & 1;
        expected[stretched(corner, dimension, Stretch::scaled)] +=
            std::popcount(high) % 2 == 0 ? 1 : -1;
      }
    }
    std::erase_if(expected, [](const auto& corner) { return corner.second == 0; });
    const Shape shape = Shape::from_boxes(stretched(boxes, Stretch::scaled));
    on_every_path(dimension, [&](int /*threads*/) {
      detail::SignedCorners corners;
      detail::append_signed_corners(shape, corners);
      std::map<Point, int> found;
      for (std::size_t at = 0; at < corners.weights.size(); ++at) {
        Point corner{};
        std::copy_n(&corners.coordinates[at * dimension], dimension, corner.begin());
        found[corner] += corners.weights[at];
      }
      EXPECT_EQ(found, expected);
    });
  }
}

}  // namespace
}  // namespace ndevm::testing
