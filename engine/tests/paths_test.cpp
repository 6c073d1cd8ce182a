// Shapes too large for the oracle, which make the partition cut and the threads share: the dense,
// planar and sparse paths and the pseudocode must all agree.
#include <gtest/gtest.h>

#include <algorithm>

#include "forced_paths.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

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

  /// With leaves of their usual size.
  template <class Check>
  void on_each_path(const Check& check) {
    for (const Path path : {Path::dense, Path::planar, Path::sparse}) {
      // The dense path would need too many cells, and the planar one has two dimensions.
      if (path == Path::dense ? GetParam().extent > 1000 : path == Path::planar && n != 2) continue;
      SCOPED_TRACE(name_of(path));
      const ForcedScope scope({.path = path, .as_if_large = true});
      check();
    }
  }

  const int n = GetParam().dimension;
  std::mt19937_64 random{7};
  const BoxList boxes = draw();
  const Shape shape = Shape::from_boxes(boxes);
};

INSTANTIATE_TEST_SUITE_P(Workloads, Paths,
                         ::testing::Values(Workload{2, 600, 5000, 300}, Workload{2, 5000, 300, 4},
                                           Workload{2, 900, 600, 200}, Workload{3, 150, 200, 60},
                                           Workload{3, 2000, 70, 5}, Workload{4, 60, 40, 20},
                                           Workload{4, 600, 16, 3}, Workload{5, 30, 16, 10},
                                           Workload{5, 200, 9, 3}, Workload{6, 14, 9, 6},
                                           Workload{8, 6, 5, 3}, Workload{3, 120, 1 << 30, 1 << 28},
                                           Workload{4, 24, 1 << 30, 1 << 29}));

TEST_P(Paths, UniteBoxesAlike) {
  on_each_path([&] {
    for (const int threads : {1, 3}) EXPECT_TRUE(Shape::from_boxes(boxes, {threads}) == shape);
  });
}

TEST_P(Paths, CombineAlike) {
  const Shape other = Shape::from_boxes(draw());
  for (const auto operation :
       {BooleanOperation::unite, BooleanOperation::intersect, BooleanOperation::subtract}) {
    const Shape expected = ndevm::combine(shape, operation, other, {BooleanVariant::paper});
    const int threads = operation == BooleanOperation::unite ? 1 : 3;
    on_each_path([&] {
      EXPECT_TRUE(ndevm::combine(shape, operation, other, {.threads = threads}) == expected);
    });
  }
}

TEST_P(Paths, MeasureAlike) {
  // The table sums over corners, which the other measures do not.
  const ComponentRow row = component_table(Components(n, std::array{shape}))[0];
  on_each_path([&] {
    EXPECT_EQ(content(shape, {3}), row.content);
    EXPECT_EQ(boundary_content(shape, {3}), row.boundary_content);
    EXPECT_EQ(euler_number(shape, {.threads = 3}), row.euler);
  });
}

TEST_P(Paths, LabelAlikeOnAnyNumberOfThreads) {
  for (const auto connectivity : {Connectivity::face, Connectivity::full}) {
    const Components expected =
        ndevm::components(shape, {LabellingVariant::oudb, connectivity}).sorted();
    on_each_path([&] {
      const Components found = ndevm::components(shape, {.connectivity = connectivity});
      EXPECT_TRUE(identical(found.sorted(), expected));
      EXPECT_TRUE(
          identical(ndevm::components(shape, {.connectivity = connectivity, .threads = 3}), found));
    });
  }
}

TEST_P(Paths, ExtractAlikeOnAnyNumberOfThreads) {
  const auto expected = fingerprint(ndevm::boundary(shape, {BoundaryVariant::hashed}));
  on_each_path([&] {
    const Boundary found = ndevm::boundary(shape);
    EXPECT_EQ(fingerprint(found), expected);
    EXPECT_TRUE(identical(ndevm::boundary(shape, {.threads = 3}), found));
  });
}

TEST_P(Paths, MergeAllOrdersAsTheTreeFindsThem) {
  if (n > 4 || (n == 4 && GetParam().count > 60)) return;
  const ForcedScope scope({.as_if_large = true});
  const Boundary found = whole_boundary(shape);
  const Boundary expected = whole_boundary_tree(shape).boundary;
  EXPECT_EQ(found.counts(), expected.counts());
  EXPECT_EQ(fingerprint(found), fingerprint(expected));
  EXPECT_TRUE(identical(whole_boundary(shape, BoundaryOptions{.threads = 3}), found));
}

TEST_P(Paths, CutCoupletsThatHoldEachVertexOnce) {
  const ForcedScope scope({.as_if_large = true});
  for (const int axis : {0, n - 1}) {
    PointList expected = points_of(shape.vertices());
    for (Point& point : expected) std::rotate(&point[0], &point[axis], &point[axis] + 1);
    std::ranges::sort(expected);
    for (const int threads : {1, 3}) {
      PointList found;
      for (const Couplet& couplet : couplets(shape, SliceOptions{axis, threads})) {
        EXPECT_TRUE(found.empty() || found.back()[0] < couplet.position);
        for (Point point : couplet.shape.vertices()) {
          std::shift_right(point.begin(), point.end(), 1);
          point[0] = couplet.position;
          found.push_back(point);
        }
      }
      EXPECT_TRUE(found == expected);
    }
  }
}

TEST(FarClusters, SweepAsThePartitionDoes) {
  std::mt19937_64 random{8};
  const auto draw = [&] {
    BoxList all(2);
    for (const Coord up : {-3000000, 4090, 9000000}) {
      const BoxList cluster = random_boxes(random, 2, 500, 3000, 150);
      for (std::size_t at = 0; at < cluster.size(); ++at) {
        Box box = cluster[at];
        box.low[1] += up;
        box.high[1] += up;
        all.add(box);
      }
    }
    // Its sides pass blocks of rows that hold no vertex.
    all.add({{70, -2999000}, {90, 9000007}});
    return all;
  };
  const std::array boxes{draw(), draw()};
  const auto results_on = [&](Path path) {
    // Too few for all rows, and enough for the blocks that are used.
    const ForcedScope scope({.path = path, .most_rows = 1 << 21});
    const Shape left = Shape::from_boxes(boxes[0]);
    const Shape right = Shape::from_boxes(boxes[1]);
    return std::tuple(std::vector{left, left & right, left - right, left | right, dilate(left, 7),
                                  components(left).sorted().shape(0)},
                      components(left).size(), content(left), boundary_content(left),
                      fingerprint(ndevm::boundary(left)));
  };
  EXPECT_TRUE(results_on(Path::planar) == results_on(Path::sparse));
}

TEST_P(Paths, FindContactAlike) {
  // Face components may touch at an edge or a corner; full ones never do.
  for (const auto connectivity : {Connectivity::face, Connectivity::full}) {
    const Components parts = ndevm::components(shape, {.connectivity = connectivity});
    for (std::size_t part = 0; part < std::min<std::size_t>(parts.size(), 3) && parts.size() > 1;
         ++part) {
      const std::vector<Shape> pair{parts.shape(part), shape ^ parts.shape(part)};
      const bool expected = !collisions(pair, {CollisionVariant::cudb}).empty();
      EXPECT_TRUE(connectivity == Connectivity::face || !expected);
      on_each_path([&] { EXPECT_EQ(touches(pair[0], pair[1]), expected); });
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
