// Collisions among shapes whose bounding boxes meet though they do not.
#include "ops/near_pairs.hpp"

#include "forced_paths.hpp"
#include "oracle.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

Shape centred_cube(int dimension, Coord half_width) {
  Box box;
  std::fill_n(box.low.begin(), dimension, -half_width);
  std::fill_n(box.high.begin(), dimension, half_width);
  return Shape::box(dimension, box);
}

TEST(NearPairs, HalvingLosesNoContact) {
  std::mt19937_64 random(1);
  // Every sweep whose sample has no contact then gives up.
  const ForcedScope scope({.as_if_large = true});
  for (int round = 0; round < 160; ++round) {
    const int dimension = 1 + round % 4;
    const Coord extent = std::array{70, 12, 9, 6}.at(round % 4);
    std::vector<Shape> shapes;
    std::vector<Cells> cells;
    std::vector<ShapePair> expected;
    while (shapes.size() < 7) {
      const BoxList boxes = random_boxes(random, dimension, 1 + round / 4 % 3, extent, 2);
      cells.push_back(cells_of(boxes));
      for (std::size_t other = 0; other < shapes.size(); ++other) {
        if (touch(cells[other], cells.back(), dimension))
          expected.emplace_back(other, shapes.size());
      }
      shapes.push_back(Shape::from_boxes(stretched(boxes, stretches.at(round / 12 % 4))));
    }
    std::ranges::sort(expected);
    EXPECT_EQ(collisions(shapes), expected) << "round " << round;
  }
}

TEST(NearPairs, ConcentricRingsHaveAFewEach) {
  constexpr Coord count = 300;
  for (const int dimension : {2, 3}) {
    std::vector<Shape> rings;
    std::vector<detail::Bounded> bounds;
    std::vector<ShapePair> expected;
    for (Coord ring = 0; ring < count; ++ring) {
      const bool reaches_next = ring % 50 == 0;
      if (reaches_next) expected.emplace_back(ring, ring + 1);
      const Shape outer = centred_cube(dimension, 3 * ring + (reaches_next ? 4 : 3));
      bounds.push_back({outer.bounds().value(), rings.size()});
      rings.push_back(outer ^ centred_cube(dimension, 3 * ring + 1));
    }
    EXPECT_EQ(collisions(rings), expected);
    EXPECT_LT(detail::near_pairs(rings, bounds).size(), 40 * count);
  }
}

}  // namespace
}  // namespace ndevm::testing
