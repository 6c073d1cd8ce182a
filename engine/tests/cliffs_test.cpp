// The paths that only large or awkward inputs take.
#include <gmock/gmock.h>
#include <sys/resource.h>

#include "boxes/decompose.hpp"
#include "core/access.hpp"
#include "forced_paths.hpp"
#include "oracle.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

/// `count` bars along each of the first two axes. Every further side is 3.
std::array<BoxList, 2> bars_both_ways(int dimension, Coord count) {
  std::array<BoxList, 2> bars = {BoxList(dimension), BoxList(dimension)};
  for (int axis = 0; axis < 2; ++axis) {
    for (Coord bar = 0; bar < count; ++bar) {
      Box box;
      std::fill_n(box.high.begin(), dimension, 3);
      box.low[axis] = 2 * bar;
      box.high[axis] = 2 * bar + 1;
      box.high[1 - axis] = 2 * count;
      bars.at(axis).add(box);
    }
  }
  return bars;
}

/// The cells that just one of them covers.
Shape crossing_bars(int dimension, Coord count) {
  const std::array<BoxList, 2> bars = bars_both_ways(dimension, count);
  return combine(Shape::from_boxes(bars[0]), BooleanOperation::exclusive_or,
                 Shape::from_boxes(bars[1]));
}

TEST(Cliffs, ACheckerboardIsMeasuredWithoutItsCells) {
  constexpr std::uint64_t bars = 10'000;
  const Shape board = crossing_bars(2, bars);
  EXPECT_EQ(content(board), Measure(2 * bars * bars));
  EXPECT_EQ(boundary_content(board), Measure(8 * bars * bars));
  EXPECT_EQ(centroid(board), (Centroid{bars, bars}));
}

TEST(Cliffs, TheSweepAndTheCornersGiveOneCentroidAtAnyScale) {
  std::mt19937_64 random(4);
  for (int round = 0; round < 60; ++round) {
    const Shape shape = Shape::from_boxes(
        stretched(small_boxes(random, 2), stretches.at(round % stretches.size())));
    const Centroid flat = centroid(shape).value();
    const Centroid solid = centroid(extrude(shape, 0, 1)).value();
    EXPECT_DOUBLE_EQ(flat[0], solid[0]) << "round " << round;
    EXPECT_DOUBLE_EQ(flat[1], solid[1]) << "round " << round;
  }
}

TEST(Cliffs, AResultThatCannotBeIndexedIsRefusedBeforeItIsBuilt) {
  const auto is_refusal =
      ::testing::ThrowsMessage<std::length_error>(::testing::HasSubstr("the limit of"));
  // A limit on memory keeps the count short. The sanitizers reserve too much for one.
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP();
#endif
  rlimit before{};
  getrlimit(RLIMIT_DATA, &before);
  const rlimit tight{rlim_t{2} << 30, before.rlim_max};
  ASSERT_EQ(setrlimit(RLIMIT_DATA, &tight), 0);
  const ForcedScope at_once({.as_if_large = true});
  for (const int dimension : {2, 3}) {
    const std::array<BoxList, 2> bars = bars_both_ways(dimension, 40'000);
    const Shape along = Shape::from_boxes(bars[0]);
    const Shape across = Shape::from_boxes(bars[1]);
    EXPECT_THAT([&] { return along | across; }, is_refusal);
    EXPECT_THAT([&] { return ndevm::components(along ^ across); }, is_refusal);
    EXPECT_THAT([&] { return ndevm::boundary(along ^ across); }, is_refusal);
    EXPECT_THAT([&] { return decompose(along ^ across); }, is_refusal);
    const Shape cover = Shape::box(dimension, *(along ^ across).bounds());
    EXPECT_EQ(unite(std::array{along, across, cover}), cover);
  }
  setrlimit(RLIMIT_DATA, &before);
}

TEST(Cliffs, APrismOnACheckerboardIsMeasuredBySections) {
  constexpr std::uint64_t bars = 60;
  for (const int dimension : {3, 4}) {
    BoxList cells = stretched(decompose(crossing_bars(dimension, bars)), Stretch::spread);
    __extension__ unsigned __int128 expected = 0;
    for (std::size_t box = 0; box < cells.size(); ++box) {
      decltype(expected) product = 1;
      for (int axis = 0; axis < dimension; ++axis) {
        product *= static_cast<std::uint64_t>(cells.high(box)[axis] - cells.low(box)[axis]);
      }
      expected += product;
    }
    ASSERT_EQ(expected >> 64, 0);
    EXPECT_EQ(content(Shape::from_boxes(cells)), Measure(static_cast<std::uint64_t>(expected)));
  }
}

TEST(Cliffs, BothWaysToTheCudbGiveTheSameBoxes) {
  std::mt19937_64 random(1);
  for (int dimension = 2; dimension <= max_dimension; ++dimension) {
    for (int round = 0; round < 240 / dimension; ++round) {
      const BoxList boxes =
          round % 3 == 0 && dimension <= 4
              ? random_boxes(random, dimension, 60, 12, 4)
              : stretched(small_boxes(random, dimension), stretches.at(round % stretches.size()));
      const Shape shape = Shape::from_boxes(boxes);
      EXPECT_TRUE(std::ranges::equal(detail::cudb_by_changes(shape.vertices()).coordinates(),
                                     decompose(shape).coordinates()))
          << dimension << "D, round " << round;
    }
  }
}

TEST(Cliffs, ManyScatteredBoxesDecomposeIntoThemselves) {
  std::mt19937_64 random(2);
  for (const int dimension : {2, 3}) {
    const Shape shape = Shape::from_boxes(random_boxes(random, dimension, 1500, 100'000, 6000));
    const BoxList boxes = decompose(shape);
    std::uint64_t sum = 0;
    for (std::size_t box = 0; box < boxes.size(); ++box) {
      std::uint64_t product = 1;
      for (int axis = 0; axis < dimension; ++axis) {
        product *= static_cast<std::uint64_t>(boxes.high(box)[axis] - boxes.low(box)[axis]);
      }
      sum += product;
    }
    EXPECT_EQ(Shape::from_boxes(boxes), shape);
    EXPECT_EQ(content(shape), Measure(sum));
  }
}

TEST(Cliffs, ALargeShapeTouchesTheSameSmallOnesTogetherAsAlone) {
  std::mt19937_64 random(3);
  for (int round = 0; round < 12; ++round) {
    const int dimension = 2 + round % 3;
    const Coord extent = std::array{70, 24, 11}.at(round % 3);
    const Stretch stretch = round < 6 ? Stretch::none : Stretch::spread;
    BoxList large = random_boxes(random, dimension, 200, extent / (1 + round % 2), 2);
    if (round % 2 == 1) {
      // A coarser lattice than the small shapes have.
      for (Coord& value : detail::Access::coordinates(large)) value *= 2;
    }
    std::vector<Shape> shapes = {Shape::from_boxes(stretched(large, stretch))};
    std::vector<ShapePair> alone;
    while (shapes.size() < 80) {
      shapes.push_back(Shape::from_boxes(stretched(
          random_boxes(random, dimension, 1 + round / 3 % 2 * 2, extent + 2, 2), stretch)));
      if (!collisions(std::array{shapes[0], shapes.back()}).empty()) {
        alone.emplace_back(0, shapes.size() - 1);
      }
    }
    std::vector<ShapePair> together = collisions(shapes);
    std::erase_if(together, [](const ShapePair& pair) { return pair.first != 0; });
    EXPECT_EQ(together, alone) << "round " << round;
  }
}

}  // namespace
}  // namespace ndevm::testing
