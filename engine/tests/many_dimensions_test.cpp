// Shapes in six dimensions and more, where the partition sweeps planes and kernels skip to
// corners.
#include "forced_paths.hpp"
#include "oracle.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

/// Large enough to be swept on several axes, and small enough for the dense path to vouch for.
Shape overlapping_boxes(std::mt19937_64& random, int dimension) {
  constexpr std::array<Coord, 3> extents{9, 6, 4};
  const Coord extent = extents.at(dimension - 6);
  return Shape::from_boxes(random_boxes(random, dimension, 11 - dimension / 2, extent, extent));
}

TEST(ManyDimensions, SweptPlanesGiveWhatTheWholeLatticeGives) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 6; ++round) {
    const int dimension = 6 + round % 3;
    const Shape left = overlapping_boxes(random, dimension) ^ overlapping_boxes(random, dimension);
    const Shape right = overlapping_boxes(random, dimension);
    const auto answers = [&](const detail::Forced& forced) {
      const ForcedScope scope(forced);
      return std::tuple(left | right, left - right, touches(left - right, right - left),
                        euler_number(left), euler_number(left, {Connectivity::full}),
                        centroid(left), differences(left).at(1).forward,
                        points_of(ndevm::components(left).sorted()));
    };
    const auto expected = answers({Path::dense});
    EXPECT_EQ(answers({Path::sparse}), expected) << "round " << round;
    EXPECT_EQ(answers({Path::sparse, false, 256, 16 + round / 3 % 2 * 16}), expected)
        << "round " << round;
  }
}

TEST(ManyDimensions, APrismHasTheEulerNumberOfItsBase) {
  std::mt19937_64 random(2);
  for (int round = 0; round < 30; ++round) {
    const int dimension = 6 + round % 3;
    const Shape base = Shape::from_boxes(small_boxes(random, 3 + round / 3 % 3));
    Shape prism = base;
    while (prism.dimension() < dimension) prism = extrude(prism, 0, 1);
    prism = prism.reordered(AxisOrder::starting_with(dimension - 1, dimension));
    for (const Connectivity connectivity : {Connectivity::face, Connectivity::full}) {
      const std::int64_t expected = euler_number(base, {connectivity});
      const ForcedScope scope({round % 2 == 0 ? Path::sparse : Path::dense});
      EXPECT_EQ(euler_number(prism, {connectivity}), expected) << "round " << round;
    }
  }
}

TEST(ManyDimensions, LowestCellsHideNoPartAndNoHole) {
  const ForcedScope scope({Path::sparse});
  for (const int dimension : {7, 8}) {
    const auto cube = [dimension](Coord low, Coord high) {
      Box box;
      std::fill_n(box.low.begin(), dimension, low);
      std::fill_n(box.high.begin(), dimension, high);
      return Shape::box(dimension, box);
    };
    const Shape chain = cube(0, 5) | cube(4, 9);
    EXPECT_EQ(ndevm::components(chain).shape(0), chain);
    EXPECT_EQ(fill_holes(chain), chain);
    EXPECT_EQ(fill_holes(chain - cube(1, 2)), chain);
    EXPECT_EQ(ndevm::components(chain | cube(10, 11)).size(), 2);
  }
}

TEST(ManyDimensions, WideCoordinatesAreCutIntoTheSameBoxes) {
  std::mt19937_64 random(3);
  for (int dimension = 4; dimension <= max_dimension; ++dimension) {
    const BoxList boxes = small_boxes(random, dimension);
    EXPECT_EQ(decompose(Shape::from_boxes(stretched(boxes, Stretch::widest))),
              stretched(decompose(Shape::from_boxes(boxes)), Stretch::widest));
  }
}

}  // namespace
}  // namespace ndevm::testing
