// Shapes too large for the oracle, which make the partition cut and the threads share: the dense,
// planar and sparse paths and the pseudocode must all agree.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/sparse/sparse.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

constexpr std::size_t unlimited = ~std::size_t{0};

struct Workload {
  int dimension;
  int count;
  Coord extent;
  Coord longest;
};

/// A form that is quick to compare, and the same for any order of vertices and elements.
std::vector<std::uint64_t> fingerprint(const Boundary& boundary) {
  const auto mix = [](std::uint64_t value) { return (value ^ value >> 31) * 0x9E3779B97F4A7C15; };
  std::vector<std::uint64_t> vertices(boundary.vertices().size());
  std::vector<std::uint64_t> sums(boundary.dimension());
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    for (const Coord value : boundary.vertices()[index])
      vertices[index] = mix(vertices[index] + value + 1);
    sums[0] += vertices[index];
  }
  for (int k = 1; k < boundary.dimension(); ++k) {
    for (std::size_t index = 0; index < boundary.elements(k).size(); ++index) {
      std::uint64_t sum = 0;
      for (const std::uint32_t vertex : boundary.elements(k)[index]) sum += vertices.at(vertex);
      sums[k] += mix(sum);
    }
  }
  return sums;
}

bool identical(const Components& left, const Components& right) {
  bool same = left.size() == right.size();
  for (std::size_t index = 0; same && index < left.size(); ++index)
    same = left[index] == right[index];
  return same;
}

bool identical(const Boundary& left, const Boundary& right) {
  bool same = left.vertices() == right.vertices() && left.counts() == right.counts();
  for (int k = 1; k < left.dimension(); ++k) {
    same = same && std::ranges::equal(left.elements(k).indices(), right.elements(k).indices());
  }
  return same;
}

class Paths : public ::testing::TestWithParam<Workload> {
 protected:
  BoxList draw() {
    return random_boxes(random, n, GetParam().count, GetParam().extent, GetParam().longest);
  }

  const int n = GetParam().dimension;
  std::mt19937_64 random{7};
  const BoxList boxes = draw();
  const Shape shape = Shape::from_boxes(boxes);
  const detail::RankSpace space{shape.vertices()};
};

INSTANTIATE_TEST_SUITE_P(Workloads, Paths,
                         ::testing::Values(Workload{2, 600, 5000, 300}, Workload{2, 5000, 300, 4},
                                           Workload{2, 900, 600, 200}, Workload{3, 150, 200, 60},
                                           Workload{3, 2000, 70, 5}, Workload{4, 60, 40, 20},
                                           Workload{4, 600, 16, 3}, Workload{5, 30, 16, 10},
                                           Workload{5, 200, 9, 3}, Workload{6, 14, 9, 6},
                                           Workload{8, 6, 5, 3}));

TEST_P(Paths, UniteBoxesAlike) {
  const detail::Frame frame = detail::frame_around(n, boxes.coordinates());
  const Shape painted = detail::dense::unite_boxes(boxes, frame, unlimited).value();
  EXPECT_TRUE(painted == shape);
  EXPECT_TRUE(detail::sparse::unite_boxes({frame, boxes.coordinates()}).view() ==
              painted.vertices());
  EXPECT_FALSE(detail::dense::unite_boxes(boxes, frame, 3));
  if (n != 2) return;
  EXPECT_TRUE(detail::planar::unite_boxes(boxes, frame, unlimited)->view() == painted.vertices());
  EXPECT_FALSE(detail::planar::unite_boxes(boxes, frame, 3));
}

TEST_P(Paths, CombineAlike) {
  const Shape other = Shape::from_boxes(draw());
  const detail::RankSpace both{shape.vertices(), other.vertices()};
  for (const auto operation :
       {BooleanOperation::unite, BooleanOperation::intersect, BooleanOperation::subtract}) {
    const Shape expected = ndevm::combine(shape, operation, other, {BooleanVariant::paper});
    EXPECT_TRUE(detail::sparse::combine(both, shape.vertex_count(), operation).view() ==
                expected.vertices());
    EXPECT_TRUE(detail::dense::combine(shape.vertices(), operation, other.vertices(), both.frame())
                    .view() == expected.vertices());
    if (n != 2) continue;
    EXPECT_TRUE(detail::planar::combine(shape.vertices(), operation, other.vertices()).view() ==
                expected.vertices());
  }
}

TEST_P(Paths, MeasureAlike) {
  const auto facets = detail::dense::facet_counts(shape.vertices());
  EXPECT_EQ(detail::sparse::content(space), Measure(detail::dense::cell_count(shape.vertices())));
  EXPECT_EQ(detail::sparse::boundary_content(shape),
            Measure(std::reduce(facets.begin(), facets.end())));
}

TEST_P(Paths, LabelAlikeOnAnyNumberOfThreads) {
  for (const auto connectivity : {Connectivity::face, Connectivity::full}) {
    if (n == 8 && connectivity == Connectivity::full) continue;
    const Components expected =
        ndevm::components(shape, {LabellingVariant::oudb, connectivity}).sorted();
    const Components dense =
        detail::dense::components(shape.vertices(), connectivity, 1, unlimited).value();
    EXPECT_TRUE(identical(dense.sorted(), expected));
    EXPECT_TRUE(identical(
        detail::dense::components(shape.vertices(), connectivity, 3, unlimited).value(), dense));
    if (n == 2) {
      EXPECT_TRUE(identical(detail::planar::components(shape.vertices(), connectivity), expected));
    }
    for (const int threads : {1, 3}) {
      EXPECT_TRUE(identical(detail::sparse::components(space, connectivity, threads), expected));
    }
  }
}

TEST_P(Paths, ExtractAlikeOnAnyNumberOfThreads) {
  const auto expected = fingerprint(ndevm::boundary(shape, {BoundaryVariant::hashed}));
  const Boundary sparse = detail::sparse::boundary(space, 1);
  EXPECT_EQ(fingerprint(sparse), expected);
  EXPECT_TRUE(identical(detail::sparse::boundary(space, 3), sparse));
  if (n == 2) {
    EXPECT_EQ(fingerprint(detail::planar::boundary(shape.vertices())), expected);
    EXPECT_EQ(fingerprint(detail::dense::planar_boundary(shape.vertices())), expected);
  } else {
    const Boundary dense = detail::dense::boundary(shape.vertices(), 1);
    EXPECT_EQ(fingerprint(dense), expected);
    EXPECT_TRUE(identical(detail::dense::boundary(shape.vertices(), 3), dense));
  }
}

TEST_P(Paths, FindContactAlike) {
  // Face components may touch at an edge or a corner; full ones never do.
  for (const auto connectivity : {Connectivity::face, Connectivity::full}) {
    if (n == 8 && connectivity == Connectivity::full) continue;
    const Components parts = ndevm::components(shape, {.connectivity = connectivity});
    for (std::size_t part = 0; part < std::min<std::size_t>(parts.size(), 3) && parts.size() > 1;
         ++part) {
      const std::vector<Shape> pair{parts.shape(part), shape ^ parts.shape(part)};
      const bool expected = !collisions(pair, CollisionVariant::cudb).empty();
      EXPECT_TRUE(connectivity == Connectivity::face || !expected);
      EXPECT_EQ(
          detail::sparse::touch({pair[0].vertices(), pair[1].vertices()}, pair[0].vertex_count()),
          expected);
      EXPECT_EQ(detail::dense::touch(pair[0].vertices(), pair[1].vertices(), space.frame()),
                expected);
    }
  }
}

TEST_P(Paths, GiveThePortableResultOnEveryVectorPath) {
  use_vector_path(VectorPath::portable);
  const Boundary portable_boundary = ndevm::boundary(shape);
  const Components portable_components = ndevm::components(shape);
  for (const VectorPath path : supported_vector_paths()) {
    use_vector_path(path);
    EXPECT_TRUE(Shape::from_boxes(boxes) == shape);
    EXPECT_TRUE(identical(ndevm::boundary(shape), portable_boundary));
    EXPECT_TRUE(identical(ndevm::components(shape), portable_components));
  }
}

}  // namespace
}  // namespace ndevm::testing
