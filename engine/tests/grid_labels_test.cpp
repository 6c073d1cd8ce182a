// Everything that reads a grid, against answers worked out cell by cell.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "ndevm/ndevm.hpp"

namespace ndevm::testing {
namespace {

using GridSizes = std::vector<std::size_t>;
using CellLabels = std::vector<std::uint32_t>;

constexpr std::array both_orders{CellOrder::first_axis_fastest, CellOrder::last_axis_fastest};
constexpr std::array grid_connectivities{Connectivity::face, Connectivity::edge,
                                         Connectivity::full};

struct ValueGrid {
  /// Values from 1 to `kinds`, in stretches, with about so many in 100 filled.
  ValueGrid(GridSizes all_sizes, CellOrder cell_order, unsigned percent, unsigned kinds,
            std::mt19937_64& random)
      : sizes(std::move(all_sizes)), order(cell_order), n(static_cast<int>(sizes.size())) {
    std::size_t count = 1;
    for (int step = 0; step < n; ++step) {
      const int axis = order == CellOrder::first_axis_fastest ? step : n - 1 - step;
      strides[axis] = static_cast<Coord>(count);
      count *= window.high[axis] = static_cast<Coord>(sizes[axis]);
    }
    const unsigned stretch = random() % 3 == 0 ? 1 + random() % 40 : 1;
    std::uint8_t value = 0;
    while (values.size() < count) {
      if (random() % stretch == 0) value = random() % 100 < percent ? 1 + random() % kinds : 0;
      values.push_back(value);
    }
  }

  [[nodiscard]] GridView view() const {
    return {sizes, CellType::uint8, order, std::as_bytes(std::span(values))};
  }
  [[nodiscard]] Point cell(std::size_t index) const {
    Point point{};
    for (int axis = 0; axis < n; ++axis) {
      point[axis] = static_cast<Coord>(index / strides[axis] % sizes[axis]);
    }
    return point;
  }
  /// The cells that differ from one by at most 1, on at most `axes` axes.
  [[nodiscard]] std::vector<std::size_t> around(std::size_t index, int axes) const {
    std::vector<std::pair<std::size_t, int>> found{{index, 0}};
    const Point point = cell(index);
    for (int axis = 0; axis < n; ++axis) {
      for (std::size_t at = found.size(); at-- > 0;) {
        const auto [other, used] = found[at];
        if (used == axes) continue;
        if (point[axis] > 0) found.emplace_back(other - strides[axis], used + 1);
        if (point[axis] + 1 < window.high[axis])
          found.emplace_back(other + strides[axis], used + 1);
      }
    }
    std::vector<std::size_t> cells(found.size());
    std::transform(found.begin(), found.end(), cells.begin(), [](auto one) { return one.first; });
    return cells;
  }
  [[nodiscard]] CellLabels flooded(Connectivity connectivity, bool by_value) const {
    const int axes = connectivity == Connectivity::full   ? n
                     : connectivity == Connectivity::edge ? 2
                                                          : 1;
    CellLabels labels(values.size());
    std::uint32_t count = 0;
    for (std::size_t seed = 0; seed < values.size(); ++seed) {
      if (values[seed] == 0 || labels[seed] != 0) continue;
      labels[seed] = ++count;
      for (std::vector<std::size_t> open{seed}; !open.empty();) {
        const std::size_t index = open.back();
        open.pop_back();
        for (const std::size_t other : around(index, axes)) {
          if (labels[other] != 0 || values[other] == 0) continue;
          if (by_value && values[other] != values[seed]) continue;
          labels[other] = count;
          open.push_back(other);
        }
      }
    }
    return labels;
  }

  GridSizes sizes;
  CellOrder order;
  int n;
  Point strides{};
  Box window;
  std::vector<std::uint8_t> values;
};

void toggle_corners(std::set<Point>& corners, Point low, int n, int tall_axis = -1,
                    Coord height = 1) {
  for (unsigned sides = 0; sides < 1U << n; ++sides) {
    Point corner = low;
    for (int axis = 0; axis < n; ++axis) {
      corner[axis] += (sides >> axis & 1) * (axis == tall_axis ? height : 1);
    }
    if (corners.erase(corner) == 0) corners.insert(corner);
  }
}

bool has_corners(const VertexView& vertices, const std::set<Point>& corners) {
  std::size_t index = 0;
  return vertices.size() == corners.size() &&
         std::all_of(corners.begin(), corners.end(),
                     [&](const Point& corner) { return vertices[index++] == corner; });
}

CellLabels labels_in(const LabelImage& image) {
  return {image.labels().begin(), image.labels().end()};
}

/// Calls check(grid) on grids of every dimension, order and density, on every vector path.
template <class Check>
void for_small_grids(const Check& check) {
  std::mt19937_64 random(7);
  const std::vector<GridSizes> all_sizes{{1},
                                         {2100},
                                         {1, 1},
                                         {7, 64},
                                         {131, 9},
                                         {2, 40},
                                         {1, 70, 3},
                                         {67, 4, 5},
                                         {8, 7, 15},
                                         {2, 2, 2},
                                         {5, 4, 3, 6},
                                         {3, 2, 4, 3, 3},
                                         {3, 2, 2, 3, 2, 3},
                                         {2, 2, 3, 2, 1, 2, 2},
                                         {2, 2, 1, 3, 2, 2, 2, 2}};
  for (const VectorPath path : supported_vector_paths()) {
    use_vector_path(path);
    for (const GridSizes& sizes : all_sizes) {
      for (const CellOrder order : both_orders) {
        for (const unsigned percent : {4, 15, 45, 90}) {
          if (sizes.size() > 4 && path != VectorPath::portable && percent != 15) continue;
          SCOPED_TRACE(::testing::PrintToString(sizes) + " at " + std::to_string(percent) + "%");
          check(ValueGrid(sizes, order, percent, 3, random));
        }
      }
    }
  }
}

void expect_regions(const ValueGrid& grid, const CellLabels& labels,
                    const std::vector<Region>& regions) {
  std::vector<Region> sums(*std::max_element(labels.begin(), labels.end()));
  for (std::size_t index = 0; index < labels.size(); ++index) {
    if (labels[index] == 0) continue;
    Region& sum = sums[labels[index] - 1];
    const Point cell = grid.cell(index);
    if (sum.content++ == 0) sum.bounds.low = cell;
    for (int axis = 0; axis < grid.n; ++axis) {
      sum.bounds.low[axis] = std::min(sum.bounds.low[axis], cell[axis]);
      sum.bounds.high[axis] = std::max(sum.bounds.high[axis], cell[axis] + 1);
      sum.centroid[axis] += static_cast<double>(cell[axis]) + 0.5;
    }
  }
  ASSERT_EQ(regions.size(), sums.size());
  for (std::size_t index = 0; index < sums.size(); ++index) {
    for (double& sum : sums[index].centroid) sum /= static_cast<double>(sums[index].content);
    ASSERT_EQ(regions[index].content, sums[index].content);
    ASSERT_EQ(regions[index].bounds, sums[index].bounds);
    ASSERT_EQ(regions[index].centroid, sums[index].centroid);
  }
}

TEST(GridLabels, AreThoseOfAFloodFill) {
  for_small_grids([](const ValueGrid& grid) {
    for (const Connectivity connectivity : grid_connectivities) {
      const CellLabels labels = grid.flooded(connectivity, false);
      const LabelledRegions found = label_regions(grid.view(), {}, {connectivity});
      ASSERT_EQ(labels_in(found.image), labels);
      ASSERT_EQ(found.image.component_count(), found.regions.size());
      expect_regions(grid, labels, found.regions);
    }
  });
}

TEST(GridLabels, OfSmallPlanesAreThoseOfAFloodFill) {
  std::mt19937_64 random(7);
  // Either side of a word's length, and of the most cells that the stack holds.
  const std::vector<GridSizes> all_sizes{{2, 2},   {8, 8},   {63, 5},   {64, 5},  {65, 5},
                                         {64, 64}, {65, 64}, {2, 2048}, {20, 20}, {5, 1, 7}};
  for (const GridSizes& sizes : all_sizes) {
    for (const unsigned percent : {0, 10, 40, 60, 90, 100}) {
      for (const CellOrder order : both_orders) {
        const ValueGrid grid(sizes, order, percent, 3, random);
        for (const Connectivity connectivity : grid_connectivities) {
          const CellLabels labels = grid.flooded(connectivity, false);
          for (const VectorPath path : supported_vector_paths()) {
            use_vector_path(path);
            const LabelImage image = label_grid(grid.view(), {}, {connectivity});
            ASSERT_EQ(labels_in(image), labels);
            ASSERT_EQ(image.component_count(), std::ranges::max(labels));
          }
        }
      }
    }
  }
}

TEST(GridLabels, KeepValuesApart) {
  for_small_grids([](const ValueGrid& grid) {
    for (const Connectivity connectivity : grid_connectivities) {
      const CellLabels labels = grid.flooded(connectivity, true);
      ASSERT_EQ(labels_in(label_each_value(grid.view(), {}, {connectivity})), labels);

      const auto [parts, values] = components_of_each_value(grid.view(), {}, {connectivity});
      const LabelImage painted = to_label_image(parts, grid.window, grid.order);
      ASSERT_EQ(labels_in(LabelImage(painted.labels())), labels);
      for (std::size_t index = 0; index < labels.size(); ++index) {
        ASSERT_TRUE(labels[index] == 0 ||
                    values[painted.labels()[index] - 1] == grid.values[index]);
      }
      for (std::size_t part = 0; part < parts.size(); ++part) {
        ASSERT_TRUE(part == 0 || parts[part - 1][0] < parts[part][0]);
        for (std::size_t vertex = 1; vertex < parts[part].size() && vertex < 50; ++vertex) {
          ASSERT_TRUE(parts[part][vertex - 1] < parts[part][vertex]);
        }
      }
    }
  });
}

TEST(GridShapes, HaveTheOddCornersOfTheirCellsAndColumns) {
  for_small_grids([](const ValueGrid& grid) {
    if (grid.n > 5 && vector_path() != VectorPath::portable) return;
    std::set<Point> of_cells;
    std::set<Point> of_columns;
    std::vector<std::uint8_t> mask;
    for (std::size_t index = 0; index < grid.values.size(); ++index) {
      mask.push_back(grid.values[index] >= 2 ? 1 : 0);
      if (mask.back() == 0) continue;
      toggle_corners(of_cells, grid.cell(index), grid.n);
      if (grid.n == max_dimension) continue;
      toggle_corners(of_columns, grid.cell(index), grid.n + 1, grid.n, grid.values[index]);
    }
    const Shape shape = shape_from_grid(grid.view(), 2);
    ASSERT_TRUE(has_corners(shape.vertices(), of_cells));
    ASSERT_EQ(to_mask(shape, grid.window, grid.order), mask);
    if (grid.n == max_dimension) return;
    ASSERT_TRUE(has_corners(shape_from_values(grid.view(), 2).vertices(), of_columns));
    ASSERT_TRUE(shape_from_values_within(of_columns.size(), grid.view(), 2));
    ASSERT_TRUE(of_columns.empty() ||
                !shape_from_values_within(of_columns.size() - 1, grid.view(), 2));
  });
}

TEST(GridShapes, ComeTheSameInSlabs) {
  std::mt19937_64 random(2);
  for_small_grids([&](const ValueGrid& grid) {
    SlabBuilder builder(grid.sizes, grid.order);
    const std::size_t axis = builder.slab_axis();
    for (std::size_t done = 0; done < grid.sizes[axis];) {
      GridView slab = grid.view();
      slab.sizes[axis] = 1 + random() % (grid.sizes[axis] - done);
      slab.cells =
          slab.cells.subspan(done * grid.strides[axis], slab.sizes[axis] * grid.strides[axis]);
      builder.add(slab);
      done += slab.sizes[axis];
    }
    const Shape whole = shape_from_grid(grid.view());
    ASSERT_EQ(builder.vertex_count(), whole.vertex_count());
    ASSERT_TRUE(builder.shape() == whole);
    EXPECT_THROW(builder.add(grid.view()), std::invalid_argument);
  });
  EXPECT_THROW(SlabBuilder({2, 2}, both_orders[0]).shape(), std::invalid_argument);
}

TEST(GridLabels, DoNotDependOnThreads) {
  std::mt19937_64 random(3);
  for (const GridSizes& sizes : {GridSizes{701, 600}, {75, 70, 81}, {25, 26, 24, 27}}) {
    for (const CellOrder order : both_orders) {
      const ValueGrid grid(sizes, order, 80 / sizes.size(), 2, random);
      const GridView view = grid.view();
      ASSERT_TRUE(shape_from_grid(view, {}, {3}) == shape_from_grid(view));
      std::vector<std::uint8_t> mask = grid.values;
      for (std::uint8_t& cell : mask) cell = cell == 0 ? 0 : 1;
      ASSERT_EQ(to_mask(shape_from_grid(view), grid.window, order), mask);
      if (grid.n == 2) {
        ASSERT_TRUE(shape_from_values(view, {}, {3}) == shape_from_values(view));
      }
      for (const Connectivity connectivity : {Connectivity::face, Connectivity::full}) {
        const CellLabels labels = labels_in(label_grid(view, {}, {connectivity}));
        const LabelledRegions found = label_regions(view, {}, {connectivity, 3});
        ASSERT_EQ(labels_in(found.image), labels);
        expect_regions(grid, labels, found.regions);
        ASSERT_EQ(labels_in(label_each_value(view, {}, {connectivity, 3})),
                  labels_in(label_each_value(view, {}, {connectivity})));
      }
    }
  }
}

TEST(GridLabels, FillAnImageLargerThanTheCache) {
  std::mt19937_64 random(4);
  const ValueGrid tile({1801, 3}, both_orders[0], 50, 1, random);
  // A stride of zero repeats the tile, and the copies are joined.
  GridView grid = tile.view();
  grid.sizes.push_back(600);
  grid.strides = {1, 1801, 0};
  const CellLabels labels = tile.flooded(Connectivity::full, false);
  for (const VectorPath path : supported_vector_paths()) {
    use_vector_path(path);
    const LabelImage image = label_grid(grid, {}, {Connectivity::full});
    for (std::size_t first = 0; first < image.labels().size(); first += labels.size()) {
      ASSERT_TRUE(std::equal(labels.begin(), labels.end(), &image.labels()[first]));
    }
  }
}

/// Stores the grid's values less 2 as `Stored`, with its axes shuffled, flipped and spaced out.
template <class Stored>
void check_layouts(CellType type, std::mt19937_64& random) {
  for (int round = 0; round < 12; ++round) {
    const ValueGrid plain({37, 3, 34}, both_orders[round % 2], 80, 5, random);
    GridView grid{plain.sizes, type, plain.order};
    grid.swapped_bytes = round % 3 == 0;
    grid.strides.resize(3);
    std::array axes{0, 1, 2};
    std::rotate(axes.begin(), axes.begin() + random() % 3, axes.end());
    std::size_t size = sizeof(Stored) + (round % 4 == 0 ? 1 : 0);
    for (const int axis : axes) {
      const bool falls = random() % 3 == 0;
      grid.strides[axis] = static_cast<std::ptrdiff_t>(falls ? -size : size);
      if (falls) grid.first_cell += size * (plain.sizes[axis] - 1);
      size *= plain.sizes[axis];
    }
    const int shift = std::is_signed_v<Stored> ? 2 : 0;
    grid.slope = std::array{1.0, 1.0, -0.5, 3.0}[round / 3];
    grid.intercept = grid.slope == 1 ? 0 : 1.5 * (round % 3 - 1) * 2;
    const Threshold threshold =
        random() % 2 == 0 ? Threshold() : static_cast<int>(random() % 6) - 2;

    std::vector<std::byte> bytes(size);
    ValueGrid kept = plain;
    for (std::size_t index = 0; index < plain.values.size(); ++index) {
      const auto stored = static_cast<Stored>(plain.values[index] - shift);
      auto cell = std::bit_cast<std::array<std::byte, sizeof stored>>(stored);
      if (grid.swapped_bytes) std::reverse(cell.begin(), cell.end());
      auto place = static_cast<std::ptrdiff_t>(grid.first_cell);
      for (int axis = 0; axis < 3; ++axis) place += plain.cell(index)[axis] * grid.strides[axis];
      std::copy(cell.begin(), cell.end(), bytes.begin() + place);
      const double value = grid.slope * (plain.values[index] - shift) + grid.intercept;
      kept.values[index] =
          (threshold ? value >= *threshold : value != 0) ? plain.values[index] + 1 : 0;
    }
    grid.cells = bytes;
    ASSERT_TRUE(shape_from_grid(grid, threshold) == shape_from_grid(kept.view())) << round;
    ASSERT_EQ(labels_in(label_each_value(grid, threshold)),
              labels_in(label_each_value(kept.view())));
  }
}

TEST(GridLayouts, OfEveryTypeReadLikePackedBytes) {
  std::mt19937_64 random(5);
  for (const VectorPath path : supported_vector_paths()) {
    use_vector_path(path);
    check_layouts<std::uint8_t>(CellType::uint8, random);
    check_layouts<std::int8_t>(CellType::int8, random);
    check_layouts<std::uint16_t>(CellType::uint16, random);
    check_layouts<std::int16_t>(CellType::int16, random);
    check_layouts<std::uint32_t>(CellType::uint32, random);
    check_layouts<std::int32_t>(CellType::int32, random);
    check_layouts<std::uint64_t>(CellType::uint64, random);
    check_layouts<std::int64_t>(CellType::int64, random);
    check_layouts<float>(CellType::float32, random);
    check_layouts<double>(CellType::float64, random);
  }
}

TEST(GridLayouts, MustStayInsideTheirBytes) {
  const std::array<std::byte, 12> bytes{};
  const auto read = [&](const GridSizes& sizes, const std::vector<std::ptrdiff_t>& strides,
                        std::size_t first) {
    return label_grid({.sizes = sizes,
                       .type = CellType::int16,
                       .cells = bytes,
                       .strides = strides,
                       .first_cell = first});
  };
  EXPECT_NO_THROW(read({2, 3}, {-6, 2}, 6));
  EXPECT_NO_THROW(read({0, 3}, {99, 99}, 99));
  EXPECT_THROW(read({2, 3}, {-6, 2}, 5), std::invalid_argument);
  EXPECT_THROW(read({2, 3}, {-6, 2}, 7), std::invalid_argument);
  EXPECT_THROW(read({2, 3}, {6}, 0), std::invalid_argument);
  EXPECT_THROW(read({3, 1}, {PTRDIFF_MIN, 0}, 0), std::invalid_argument);
  EXPECT_THROW(read({1U << 24, 1U << 24}, {0, 0}, 0), std::length_error);
}

TEST(GridValues, KeepTheEndsOfTheirTypes) {
  const std::array<std::int64_t, 4> wide{INT64_MAX, INT64_MAX - 1, INT64_MIN, 0};
  const GridView grid{{4}, CellType::int64, both_orders[0], std::as_bytes(std::span(wide))};
  EXPECT_EQ(components_of_each_value(grid).values,
            (std::vector<long double>{INT64_MAX, INT64_MAX - 1, INT64_MIN}));
  EXPECT_EQ(labels_in(label_grid(grid, INT64_MAX)), (CellLabels{1, 0, 0, 0}));
  EXPECT_EQ(shape_from_values(grid).vertices()[1], (Point{0, INT64_MAX}));

  const std::array<float, 4> reals{0.0F, -0.0F, NAN, 2.5F};
  const GridView floats{{1, 4}, CellType::float32, both_orders[0], std::as_bytes(std::span(reals))};
  EXPECT_EQ(labels_in(label_each_value(floats, 0)), (CellLabels{1, 1, 0, 2}));
  EXPECT_THROW(shape_from_values(floats), std::invalid_argument);
}

}  // namespace
}  // namespace ndevm::testing
