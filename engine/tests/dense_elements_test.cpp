// Dense labelling and boundary extraction, called directly, on every vector path and with more
// threads than such small shapes would be given.
#include <gtest/gtest.h>

#include <algorithm>

#include "drivers/dense/dense.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

template <class Check>
void on_every_vector_path(const Check& check) {
  const VectorPath before = vector_path();
  for (const VectorPath path : supported_vector_paths()) {
    use_vector_path(path);
    check();
  }
  use_vector_path(before);
}

Boundary dense_boundary_of(const Shape& shape, int threads) {
  return shape.dimension() == 2 ? detail::dense::planar_boundary(shape.vertices(), threads)
                                : detail::dense::boundary(shape.vertices(), threads);
}

std::vector<PointList> in_their_order(const Components& found) {
  std::vector<PointList> lists;
  for (const VertexView part : found) lists.push_back(points_of(part));
  return lists;
}

TEST(DenseElements, SmallShapesMeetTheCells) {
  std::mt19937_64 random(1);
  for (int n = 2; n <= max_dimension; ++n) {
    for (int round = 0; round < (n <= 4 ? 10 : 1); ++round) {
      const BoxList boxes = small_boxes(random, n);
      const Shape shape = Shape::from_boxes(boxes);
      const Elements elements = boundary(cells_of(boxes), all_axes(n));
      std::vector<PointList> parts;
      for (const Cells& part : components(cells_of(boxes), all_axes(n), Connectivity::face)) {
        parts.push_back(extreme_vertices(part, all_axes(n)));
      }
      on_every_vector_path([&] {
        const int threads = 1 + round % 3;
        EXPECT_EQ(elements_of(dense_boundary_of(shape, threads)), elements);
        EXPECT_EQ(points_of(*detail::dense::components(shape.vertices(), Connectivity::face,
                                                       threads, 1 << 20)),
                  parts);
      });
    }
  }
}

TEST(DenseElements, ThreadsKeepTheOrderOfComponents) {
  std::mt19937_64 random(2);
  for (int round = 0; round < 40; ++round) {
    const int n = 2 + round % 2;
    const Shape shape =
        Shape::from_boxes(random_boxes(random, n, 20 * round + 5, n == 2 ? 36 : 14, 1));
    for (const Connectivity connectivity : {Connectivity::face, Connectivity::full}) {
      const auto label = [&](int threads) {
        return in_their_order(
            *detail::dense::components(shape.vertices(), connectivity, threads, 1 << 20));
      };
      EXPECT_EQ(label(2 + round % 7), label(1));
    }
  }
}

TEST(DenseElements, CrowdedAndRoomyBlocksMeetThePaper) {
  std::mt19937_64 random(3);
  for (const auto& [n, count, extent, longest] : {std::array{2, 600, 40, 1},
                                                  {2, 300, 60, 7},
                                                  {2, 150, 3000, 400},
                                                  {2, 40, 1500, 300},
                                                  {3, 500, 12, 1},
                                                  {3, 150, 60, 12},
                                                  {4, 200, 5, 1}}) {
    const Shape shape = Shape::from_boxes(random_boxes(random, n, count, extent, longest));
    const Boundary expected = ndevm::boundary(shape, {.variant = BoundaryVariant::hashed});
    const Elements elements = elements_of(expected);
    on_every_vector_path([&] {
      const Boundary found = dense_boundary_of(shape, 2);
      EXPECT_EQ(found.counts(), expected.counts());
      EXPECT_EQ(elements_of(found), elements);
      EXPECT_EQ(found.vertices(), dense_boundary_of(shape, 1).vertices());
    });
  }
}

}  // namespace
}  // namespace ndevm::testing
