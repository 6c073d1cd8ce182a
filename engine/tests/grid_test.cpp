#include <gmock/gmock.h>

#include <cmath>

#include "samples.hpp"

namespace ndevm::testing {
namespace {

using Mask = std::vector<std::uint8_t>;

template <class Value>
GridView grid_of(const std::vector<Value>& values, CellType type,
                 const std::vector<std::size_t>& sizes) {
  return {.sizes = sizes, .type = type, .cells = std::as_bytes(std::span(values))};
}

template <class Value>
Mask filled(const std::vector<Value>& values, CellType type, Threshold threshold) {
  return to_mask(shape_from_grid(grid_of(values, type, {values.size()}), threshold),
                 {{0}, {std::ssize(values)}}, CellOrder::last_axis_fastest);
}

void check_random_grid(const std::vector<std::size_t>& sizes, CellOrder order,
                       std::mt19937_64& random) {
  const auto n = static_cast<int>(sizes.size());
  Box window;
  std::size_t count = 1;
  for (int axis = 0; axis < n; ++axis) count *= window.high[axis] = static_cast<Coord>(sizes[axis]);
  Mask values(count);
  Mask mask(count);
  BoxList boxes(n);
  for (std::size_t index = 0; index < count; ++index) {
    values[index] = static_cast<std::uint8_t>(random());
    mask[index] = values[index] >= 170 ? 1 : 0;
    Box cell;
    for (std::size_t rest = index, step = 0; step < sizes.size(); ++step) {
      const std::size_t axis = order == CellOrder::first_axis_fastest ? step : n - 1 - step;
      cell.low[axis] = static_cast<Coord>(rest % sizes[axis]);
      cell.high[axis] = cell.low[axis] + 1;
      rest /= sizes[axis];
    }
    if (mask[index] != 0) boxes.add(cell);
  }
  GridView grid = grid_of(values, CellType::uint8, sizes);
  grid.order = order;
  const Shape shape = shape_from_grid(grid, 170);
  EXPECT_EQ(shape, Shape::from_boxes(boxes));
  EXPECT_EQ(to_mask(shape, window, order), mask);

  for (const auto connectivity : {Connectivity::face, Connectivity::full}) {
    const LabelImage direct = label_grid(grid, 170, {connectivity});
    const LabelImage painted =
        to_label_image(components(shape, {LabellingVariant::cudb, connectivity}), window, order);
    std::set<std::pair<std::uint32_t, std::uint32_t>> matches{{0, 0}};
    for (std::size_t index = 0; index < count; ++index)
      matches.emplace(direct.labels()[index], painted.labels()[index]);
    EXPECT_EQ(direct.component_count(), painted.component_count());
    EXPECT_EQ(matches.size(), direct.component_count() + 1);
  }
}

TEST(Grid, ConvertsAndLabelsInBothOrdersOnEveryVectorPath) {
  std::mt19937_64 random(1);
  const std::vector<std::vector<std::size_t>> all_sizes{
      {1},         {200},       {7, 64},      {97, 8},
      {150, 3, 2}, {33, 5, 31}, {3, 1, 4, 2}, {2, 2, 1, 3, 2, 2, 1, 2}};
  for (const VectorPath path : supported_vector_paths()) {
    use_vector_path(path);
    for (const auto& sizes : all_sizes) {
      check_random_grid(sizes, CellOrder::first_axis_fastest, random);
      check_random_grid(sizes, CellOrder::last_axis_fastest, random);
    }
  }
}

TEST(Grid, NanIsEmpty) {
  const std::vector<float> values{NAN, -2, 0, 0.7F, -INFINITY};
  EXPECT_EQ(filled(values, CellType::float32, {}), (Mask{0, 1, 0, 1, 1}));
  EXPECT_EQ(filled(values, CellType::float32, -1e300L), (Mask{0, 1, 1, 1, 0}));
}

TEST(Grid, AThresholdReachesTheValueThatItNames) {
  EXPECT_EQ(filled<float>({0.7F, 0.69F}, CellType::float32, 0.7L), (Mask{1, 0}));
  EXPECT_EQ(filled<float>({0, 1e-30F}, CellType::float32, 1e-80L), (Mask{0, 1}));
  EXPECT_EQ(filled<std::int16_t>({-3, -2, 5}, CellType::int16, -2.5), (Mask{0, 1, 1}));
  EXPECT_EQ(filled<std::uint8_t>({0, 255}, CellType::uint8, 256), (Mask{0, 0}));
  EXPECT_EQ(filled<std::uint8_t>({0, 255}, CellType::uint8, -1), (Mask{1, 1}));
}

TEST(Grid, AppliesSlopeAndIntercept) {
  const Mask values{1, 2, 3};
  GridView grid = grid_of(values, CellType::uint8, {3, 1});
  grid.slope = -2;
  grid.intercept = 4;
  EXPECT_EQ(shape_from_grid(grid), drawn({"#.#"}));
  EXPECT_EQ(shape_from_grid(grid, 0), drawn({"##."}));
}

TEST(Grid, RefusesWhatDoesNotFit) {
  EXPECT_THROW(shape_from_grid(grid_of(Mask(5), CellType::uint8, {2, 3})), std::invalid_argument);
  EXPECT_THROW(to_mask(drawn({"##"}), {{0, 0}, {1, 1}}, CellOrder::last_axis_fastest),
               std::invalid_argument);
  EXPECT_TRUE(shape_from_grid(grid_of(Mask(), CellType::uint8, {0, 3})).empty());
}

}  // namespace
}  // namespace ndevm::testing
