#include "ndevm/paper_work.hpp"

#include <gtest/gtest.h>

#include "reference/paper.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

TEST(PaperWork, DerivedComparisonsEqualThoseOfARealLinearSearch) {
  std::mt19937_64 random(9);
  for (int dimension = 2; dimension <= 5; ++dimension) {
    for (int round = 0; round < 10; ++round) {
      const BoxList boxes = small_boxes(random, dimension);
      for (const Stretch stretch : stretches) {
        const Shape shape = Shape::from_boxes(stretched(boxes, stretch));
        const PaperWork real =
            detail::paper::count_boundary(shape.vertices(), detail::paper::IndexOf::linear);
        const PaperWork derived = boundary_work(shape);
        EXPECT_GT(real.linear_comparisons, 0);
        EXPECT_EQ(derived.linear_comparisons, real.linear_comparisons);
        EXPECT_EQ(derived.merged_vertices, real.merged_vertices);
      }
    }
  }
}

TEST(PaperWork, ASquareTakesTheStepsOfThePseudocode) {
  const Shape square = drawn({"#"});
  // Four new vertices meet lists of 0 to 3, and two new edges lists of 0 and 1.
  EXPECT_EQ(boundary_work(square).linear_comparisons, 6 + 1);
  // Sections of 0 + 2 and 2 + 2 vertices, and four differences of 2.
  EXPECT_EQ(boundary_work(square).merged_vertices, 6 + 8);
  EXPECT_EQ(whole_boundary_work(square).linear_comparisons, 2 * 7);
  EXPECT_EQ(components_work(square), PaperWork{.merged_vertices = 2});
  // Each operand's sections take 2 + 4, the Booleans 4 + 0, and the result's couplets 2 + 2.
  EXPECT_EQ(combine_work(square, BooleanOperation::unite, square).merged_vertices, 12 + 4 + 4);
}

TEST(PaperWork, ATableComparesLittleMoreThanOnceForEachRepeat) {
  std::mt19937_64 random(9);
  const Shape shape = Shape::from_boxes(random_boxes(random, 3, 300, 12, 1));
  const Boundary found = boundary(shape);
  const std::size_t listed =
      found.elements(1).indices().size() + found.elements(2).indices().size();
  const PaperWork work = boundary_work(shape);
  EXPECT_GE(work.hashed_comparisons, listed - found.vertices().size());
  EXPECT_LT(work.hashed_comparisons, 3 * listed);
  EXPECT_GT(work.linear_comparisons, 100 * listed);
}

TEST(PaperWork, FollowsTheAxisOrderAndIsNothingWithoutWork) {
  const Shape comb = drawn({"#.#.#", "#####"});
  const AxisOrder swapped(std::vector{1, 0});
  EXPECT_EQ(boundary_work(comb, swapped), boundary_work(comb.reordered(swapped)));
  EXPECT_NE(boundary_work(comb, swapped), boundary_work(comb));
  EXPECT_THROW(boundary_work(unit_cube_at(0, 0, 0), swapped), std::invalid_argument);

  const Shape empty = drawn({"."});
  EXPECT_EQ(boundary_work(empty), PaperWork{});
  EXPECT_EQ(components_work(empty), PaperWork{});
  EXPECT_EQ(combine_work(comb, BooleanOperation::unite, empty), PaperWork{});
  EXPECT_EQ(boundary_work(Shape::from_boxes(BoxList(1, {{{0}, {4}}}))), PaperWork{});
}

}  // namespace
}  // namespace ndevm::testing
