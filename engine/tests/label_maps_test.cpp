#include "ndevm/label_maps.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <random>
#include <set>

namespace ndevm {
namespace {

/// Works a label and a cell at a time, on a grid with a margin. The first axis is fastest.
class LabelOracle {
 public:
  using Cells = std::set<Point>;

  LabelOracle(const std::vector<std::size_t>& sizes, const Point& radius)
      : dimension_(static_cast<int>(sizes.size())) {
    Box grid;
    Box reach;
    for (int axis = 0; axis < dimension_; ++axis) {
      grid.high[axis] = static_cast<Coord>(sizes[axis]);
      margin_.low[axis] = -1;
      margin_.high[axis] = grid.high[axis] + 1;
      reach.low[axis] = -radius[axis];
      reach.high[axis] = radius[axis] + 1;
    }
    cells_ = points_of(grid);
    offsets_ = points_of(reach);
  }

  [[nodiscard]] std::vector<std::int64_t> morphed(const std::vector<std::int64_t>& values,
                                                  LabelMorph operation) const {
    std::vector<std::int64_t> result(values.size());
    for (const std::int64_t label : std::set(values.begin(), values.end())) {
      if (label == 0) continue;
      Cells own;
      for (std::size_t at = 0; at < values.size(); ++at) {
        if (values[at] == label) own.insert(cells_[at]);
      }
      using enum LabelMorph;
      if (operation == erode || operation == open) own = eroded(own);
      if (operation == dilate || operation == open || operation == close) own = dilated(own);
      if (operation == close) own = eroded(own);
      if (operation == fill_holes) own = enclosed(own);
      for (std::size_t at = 0; at < values.size(); ++at) {
        const bool is_free = result[at] == 0 && (values[at] == 0 || values[at] == label);
        if (is_free && own.contains(cells_[at])) result[at] = label;
      }
    }
    return result;
  }

 private:
  [[nodiscard]] std::vector<Point> points_of(const Box& box) const {
    std::vector<Point> points;
    Point point = box.low;
    for (int axis = 0; axis < dimension_;) {
      points.push_back(point);
      for (axis = 0; axis < dimension_ && ++point[axis] == box.high[axis]; ++axis) {
        point[axis] = box.low[axis];
      }
    }
    return points;
  }

  static Point sum(Point point, const Point& offset) {
    std::ranges::transform(point, offset, point.begin(), std::plus());
    return point;
  }

  [[nodiscard]] Cells dilated(const Cells& cells) const {
    Cells grown;
    for (const Point& cell : cells) {
      for (const Point& offset : offsets_) grown.insert(sum(cell, offset));
    }
    return grown;
  }

  [[nodiscard]] Cells eroded(const Cells& cells) const {
    Cells left;
    for (const Point& cell : cells) {
      const auto is_filled = [&](const Point& offset) { return cells.contains(sum(cell, offset)); };
      if (std::ranges::all_of(offsets_, is_filled)) left.insert(cell);
    }
    return left;
  }

  [[nodiscard]] Cells enclosed(const Cells& walls) const {
    const std::vector<Point> all = points_of(margin_);
    Cells dry(all.begin(), all.end());
    for (std::vector<Point> front{all.front(), all.back()}; !front.empty();) {
      const Point cell = front.back();
      front.pop_back();
      if (walls.contains(cell) || dry.erase(cell) == 0) continue;
      for (int side = 0; side < 2 * dimension_; ++side) {
        front.emplace_back(cell)[side / 2] += side % 2 == 0 ? 1 : -1;
      }
    }
    return dry;
  }

  int dimension_;
  Box margin_;
  std::vector<Point> cells_;
  std::vector<Point> offsets_;
};

TEST(EachLabel, MorphologyAgreesWithTheOracle) {
  std::mt19937 random(1);
  // The last two are one double.
  const std::array<std::int64_t, 6> labels{-5, 3, INT64_MIN, 4, INT64_MAX, INT64_MAX - 1};
  std::array<int, 5> changes{};
  for (int trial = 0; trial < 120; ++trial) {
    const int dimension = 1 + trial % 3;
    std::vector<std::size_t> sizes;
    Point radius{};
    std::size_t count = 1;
    for (int axis = 0; axis < dimension; ++axis) {
      count *= sizes.emplace_back(1 + random() % (dimension == 3 ? 5 : 12));
      radius[axis] = static_cast<Coord>(random() % (dimension == 3 ? 2 : 5));
    }
    std::vector<std::int64_t> values(count);
    const std::size_t kinds = 1 + random() % labels.size();
    const std::int64_t common = labels[random() % kinds];
    for (std::int64_t& value : values) {
      value = random() % 5 == 0 ? 0 : random() % 4 == 0 ? labels[random() % kinds] : common;
    }
    const LabelOracle oracle(sizes, radius);
    GridView grid{sizes, CellType::int64, CellOrder::first_axis_fastest,
                  std::as_bytes(std::span(values))};
    if (trial % 2 == 0) {
      grid.order = CellOrder::last_axis_fastest;
      std::ranges::reverse(grid.sizes);
      std::reverse(radius.begin(), radius.begin() + dimension);
    }
    for (int index = 0; index < 5; ++index) {
      const auto operation = static_cast<LabelMorph>(index);
      const std::vector<std::byte> bytes =
          morph_each_label(grid, operation, Radius(std::span(radius).first(dimension)));
      std::vector<std::int64_t> found(count);
      ASSERT_EQ(bytes.size(), grid.cells.size());
      std::memcpy(found.data(), bytes.data(), bytes.size());
      ASSERT_EQ(found, oracle.morphed(values, operation)) << trial << ", operation " << index;
      changes[index] += found != values ? 1 : 0;
    }
  }
  EXPECT_GT(std::ranges::min(changes), 20);
}

TEST(EachLabel, TheLargestAreCountedWithinALabel) {
  std::vector<ComponentRow> table;
  for (const unsigned content : {5, 1, 9, 5, 2, 7}) table.push_back({.content = Measure(content)});
  const std::vector<long double> labels{1, -2, 1, 1, -2, 0.5};
  using Kept = std::vector<std::size_t>;
  EXPECT_EQ(select_in_each_label(table, labels, {.largest = 1}), (Kept{2, 4, 5}));
  EXPECT_EQ(select_in_each_label(table, labels, {Measure(2U), 2}), (Kept{0, 2, 4, 5}));
}

}  // namespace
}  // namespace ndevm
