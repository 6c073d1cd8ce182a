// The shortcuts on stored vertices, each against the plain way to do the same.
#include "core/storage.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/divisor.hpp"
#include "plan/rank_space.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

using detail::Access;
using detail::Frame;
using detail::Key;

VertexList list_in(const Frame& frame, const PointList& points) {
  detail::Buffer<Key> words(points.size() * frame.words_per_vertex());
  Key* out = words.data();
  for (const Point& point : points) out = frame.store(point.data(), out);
  return Access::list(frame, std::move(words));
}

/// Sorted and distinct, each coordinate being `low + step * k` with k under `steps`.
PointList lattice_points(std::mt19937_64& random, int dimension, std::size_t most, Coord low,
                         Coord step, Key steps) {
  std::set<Point> points;
  for (std::size_t index = 0; index < most; ++index) {
    Point point{};
    for (int axis = 0; axis < dimension; ++axis) {
      point[axis] = low + step * static_cast<Coord>(random() % steps);
    }
    points.insert(point);
  }
  return {points.begin(), points.end()};
}

Frame cube_frame(int dimension, Coord low, Coord high, Key step) {
  Point bottom{};
  Point top{};
  detail::Spacings steps{};
  std::fill_n(bottom.begin(), dimension, low);
  std::fill_n(top.begin(), dimension, high);
  std::fill_n(steps.begin(), dimension, detail::Spacing(step));
  return {dimension, bottom, top, steps};
}

TEST(Divisor, IsExactAroundEveryPowerOfTwo) {
  constexpr Key largest = (Key{1} << 63) - 1;
  std::mt19937_64 random{1};
  for (int bits = 1; bits < 63; ++bits) {
    const Key power = Key{1} << bits;
    for (const Key by : {power - 1, power, power + 1, power + random() % power}) {
      const detail::Divisor divisor(by);
      const Key last_multiple = largest / by * by;
      for (const Key dividend :
           {Key{0}, by - 1, by, last_multiple - 1, last_multiple, largest, random() / 2}) {
        ASSERT_EQ(divisor.quotient(dividend), dividend / by) << dividend << " / " << by;
      }
    }
  }
}

TEST(MergeXor, KeepsWhatJustOneListHas) {
  std::mt19937_64 random{2};
  for (const Coord reach : {Coord{100}, Coord{1} << 40}) {
    const Frame frame = cube_frame(3, 0, reach, 1);
    ASSERT_EQ(frame.packed, reach == 100);
    for (int sample = 0; sample < 150; ++sample) {
      // From lists that cancel almost wholly to lists that lie apart, of any two lengths.
      const Key steps = 2 + random() % 20;
      const auto draw = [&](Coord low) {
        return lattice_points(random, 3, random() % (2 << random() % 11), low, 1, steps);
      };
      const PointList left = draw(0);
      const PointList right = sample % 10 == 0 ? left : draw(sample % 3 * 9);
      PointList expected;
      std::ranges::set_symmetric_difference(left, right, std::back_inserter(expected));
      const VertexList one = list_in(frame, left);
      const VertexList other = list_in(frame, right);
      for (const int threads : {1, 3}) {
        const VertexList merged = Access::list(
            frame,
            merge_xor(frame, Access::words(one.view()), Access::words(other.view()), threads));
        ASSERT_TRUE(std::ranges::equal(merged.view(), expected)) << sample << " on " << threads;
      }
    }
  }
}

TEST(Reframing, KeepsEveryPoint) {
  std::mt19937_64 random{3};
  for (int n = 1; n <= max_dimension; ++n) {
    const PointList points = lattice_points(random, n, 60, -12, 12, n == 1 ? 5 : 4);
    // Wider and tighter, finer and coarser, and for most n one that is not packed.
    const std::array frames{cube_frame(n, -12, 36, 12), cube_frame(n, -36, 60, 12),
                            cube_frame(n, -18, 42, 6), cube_frame(n, -20, 40, 4),
                            cube_frame(n, -(Coord{1} << 40), 50, 1)};
    for (const Frame& from : frames) {
      const VertexList list = list_in(from, points);
      for (const Frame& to : frames) {
        EXPECT_TRUE(std::ranges::equal(Access::list(to, reframed(list.view(), to)).view(), points));
      }
    }
  }
}

TEST(Reordering, SortsTheTurnedPointsOnAnyNumberOfThreads) {
  std::mt19937_64 random{4};
  for (int n = 2; n <= max_dimension; ++n) {
    const PointList points = lattice_points(random, n, 700, -9, 3, 30);
    std::vector<int> axes = all_axes(n);
    std::rotate(axes.begin(), axes.begin() + 1 + n / 3, axes.end());
    PointList expected(points.size());
    for (std::size_t at = 0; at < points.size(); ++at) {
      for (int axis = 0; axis < n; ++axis) expected[at][axis] = points[at][axes[axis]];
    }
    std::ranges::sort(expected);
    for (const Coord high : {Coord{90}, Coord{3} << 40}) {
      const VertexList list = list_in(cube_frame(n, -9, high, 3), points);
      for (const int threads : {1, 3}) {
        EXPECT_TRUE(std::ranges::equal(
            detail::reordered(list.view(), AxisOrder(axes), threads).view(), expected));
      }
    }
  }
}

TEST(Numbering, KeepsTheOrderAndLeadsBack) {
  struct Case {
    Key clusters;
    Key apart;
    Key most;
    int shift;
  };
  std::mt19937_64 random{5};
  // Values left as they are, in closed-up blocks, and ranked.
  for (const auto [clusters, apart, most, shift] :
       {Case{1, 0, 1000, 32}, Case{3, 300000, 1 << 17, 13}, Case{3, 300000, 1000, 0},
        Case{3, Key{1} << 62, 1 << 17, 0}}) {
    std::vector<Key> values(2000);
    for (Key& value : values) value = random() % clusters * apart + random() % 1000;
    std::vector<detail::Rank> numbers(values.size());
    const detail::Numbering numbering =
        detail::number_values(values, (clusters - 1) * apart + 999, most, numbers.data());
    EXPECT_EQ(numbering.shift, shift);
    for (std::size_t at = 1; at < values.size(); ++at) {
      ASSERT_EQ(numbering.value_of(numbers[at]), values[at]);
      ASSERT_EQ(numbers[at] <=> numbers[at - 1], values[at] <=> values[at - 1]);
      ASSERT_TRUE(numbers[at] >= 1 && numbers[at] <= numbering.top);
    }
  }
}

}  // namespace
}  // namespace ndevm::testing
