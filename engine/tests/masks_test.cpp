// Shapes that keep a grid's bits, against the oracle and against the same shapes as vertices.
#include <gtest/gtest.h>

#include <latch>
#include <thread>

#include "cell_definitions.hpp"
#include "forced_paths.hpp"
#include "masks/operations.hpp"
#include "ndevm/detail/forms.hpp"
#include "ndevm/detail/mask_buffer.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

using detail::keeps_bits;
using detail::vertices_alone;

constexpr std::array cell_orders{CellOrder::first_axis_fastest, CellOrder::last_axis_fastest};
constexpr std::array mask_booleans{BooleanOperation::unite, BooleanOperation::intersect,
                                   BooleanOperation::subtract, BooleanOperation::exclusive_or};

/// However small it is.
Shape kept_as_bits(const Shape& shape, const Box& box, CellOrder order) {
  const detail::Layout layout(shape.dimension(), box, order);
  return detail::shape_of(layout, detail::painted(shape.vertices(), layout), 1);
}

/// The same cells in every form. Rows are of any length, and the box starts anywhere.
struct MaskSample {
  MaskSample(std::mt19937_64& random, int dimension) {
    constexpr std::array<Coord, max_dimension + 1> sides{0, 0, 9, 4, 3, 2, 2, 1, 1};
    const auto pick = [&](Coord count) { return static_cast<Coord>(random() % count); };
    const Coord long_axis = pick(2) * (dimension - 1);
    for (int axis = 0; axis < dimension; ++axis) {
      const bool is_long = axis == long_axis && dimension <= 3;
      box.low[axis] = is_long ? pick(140) - 70 : pick(2) - 1;
      box.high[axis] =
          box.low[axis] + 1 + pick(is_long ? 1200 >> (dimension - 1) : sides[dimension] + 1);
    }
    BoxList filled(dimension);
    const Coord tenths = 1 + pick(9);
    for (const Point& cell : cells_of(BoxList(dimension, {box}))) {
      Point high = cell;
      for (int axis = 0; axis < dimension; ++axis) ++high[axis];
      if (filled.empty() || pick(10) < tenths) filled.add(cell, high);
    }
    cells = cells_of(filled);
    forms.push_back(Shape::from_boxes(filled));
    box.low[long_axis] -= pick(3);
    box.high[0] += pick(2);
    for (const CellOrder order : cell_orders) forms.push_back(kept_as_bits(forms[0], box, order));
  }

  [[nodiscard]] std::span<const Shape> masks() const { return std::span(forms).subspan(1); }

  Box box;
  Cells cells;
  std::vector<Shape> forms;
};

template <class Check>
void for_each_mask_sample(int most_dimensions, const Check& check) {
  std::mt19937_64 random(21);
  for (int dimension = 2; dimension <= most_dimensions; ++dimension) {
    for (int trial = 0; trial < (dimension <= 3 ? 7 : 2); ++trial) {
      SCOPED_TRACE(std::to_string(dimension) + "D, trial " + std::to_string(trial));
      check(MaskSample(random, dimension), dimension, random);
    }
  }
}

void expect_vertices(const Shape& shape, const PointList& expected) {
  EXPECT_EQ(shape.empty(), expected.empty());
  EXPECT_EQ(points_of(shape.vertices()), expected);
}

std::vector<std::uint8_t> noise_cells(std::size_t count, unsigned percent) {
  std::mt19937_64 random(count);
  std::vector<std::uint8_t> cells(count);
  for (std::uint8_t& cell : cells) cell = random() % 100 < percent ? 1 : 0;
  return cells;
}

Shape shape_of_bytes(const std::vector<std::uint8_t>& cells, std::vector<std::size_t> sizes,
                     CellOrder order = CellOrder::last_axis_fastest, int threads = 1) {
  return shape_from_grid(
      {.sizes = std::move(sizes), .order = order, .cells = std::as_bytes(std::span(cells))}, {},
      {threads});
}

TEST(Masks, BooleansMatchTheOracleInEveryMixOfForms) {
  int from_bits = 0;
  for_each_mask_sample(6, [&](const MaskSample& left, int dimension, std::mt19937_64& random) {
    const MaskSample right(random, dimension);
    for (const BooleanOperation operation : mask_booleans) {
      const PointList expected =
          extreme_vertices(combine(left.cells, operation, right.cells), all_axes(dimension));
      for (const Shape& one : left.forms) {
        for (const Shape& other : right.forms) {
          const Shape result = combine(one, operation, other);
          expect_vertices(result, expected);
          from_bits += keeps_bits(result) ? 1 : 0;
        }
      }
      EXPECT_FALSE(keeps_bits(combine(left.forms[0], operation, right.forms[0])));
    }
  });
  EXPECT_GT(from_bits, 100);
}

TEST(Masks, MorphologyAndHolesMatchTheOracle) {
  for_each_mask_sample(4, [](const MaskSample& sample, int dimension, std::mt19937_64& random) {
    Point radius{};
    for (int axis = 0; axis < dimension; ++axis) radius[axis] = static_cast<Coord>(random() % 2);
    const auto by = Radius(std::span(radius).first(dimension));
    const auto vertices = [&](const Cells& cells) {
      return extreme_vertices(cells, all_axes(dimension));
    };
    const PointList grown = vertices(dilated_cells(sample.cells, dimension, radius));
    const PointList shrunk = vertices(eroded_cells(sample.cells, dimension, radius));
    const PointList rest = vertices(complement_of_cells(sample.cells, dimension));
    const Shape filled = [&] {
      const ForcedScope traced({Path::sparse});
      return fill_holes(sample.forms[0]);
    }();
    for (const Shape& mask : sample.masks()) {
      expect_vertices(dilate(mask, by), grown);
      expect_vertices(erode(mask, by), shrunk);
      expect_vertices(complement(mask), rest);
      EXPECT_EQ(fill_holes(mask), filled);
      EXPECT_EQ(closing(mask, 2), closing(sample.forms[0], 2));
    }
  });
}

TEST(Masks, MeasuresAndArraysAreThoseOfTheVertices) {
  for_each_mask_sample(8, [](const MaskSample& sample, int dimension, std::mt19937_64& random) {
    const Shape& plain = sample.forms[0];
    Box window = sample.box;
    Point offset{};
    for (int axis = 0; axis < dimension; ++axis) {
      window.low[axis] += static_cast<Coord>(random() % 2);
      offset[axis] = static_cast<Coord>(random() % 99) - 50;
    }
    for (const Shape& mask : sample.masks()) {
      EXPECT_EQ(content(mask), Measure(sample.cells.size()));
      EXPECT_EQ(mask.bounds(), bounds_of_cells(sample.cells, dimension));
      EXPECT_EQ(boundary_content(mask), boundary_content(plain));
      EXPECT_EQ(crop(mask, window), crop(plain, window));
      EXPECT_EQ(mask.translated(offset), plain.translated(offset));
      EXPECT_EQ(mask == mask.translated({1}), false);
      EXPECT_EQ(mask, sample.forms[1]);
      for (const CellOrder order : cell_orders) {
        const Box tight = *plain.bounds();
        EXPECT_EQ(to_mask(mask, tight, order), to_mask(plain, tight, order));
        EXPECT_EQ(to_mask(crop(mask, window), sample.box, order),
                  to_mask(crop(plain, window), sample.box, order));
        EXPECT_TRUE(
            std::ranges::equal(detail::to_mask_buffer(crop(mask, window), sample.box, order),
                               to_mask(crop(plain, window), sample.box, order)));
        EXPECT_THROW(to_mask(mask.translated({1}), tight, order), std::invalid_argument);
      }
      if (dimension > 4) continue;
      for (const Connectivity joins : {Connectivity::face, Connectivity::full}) {
        EXPECT_EQ(topology(mask, {joins}).euler, topology(plain, {joins}).euler);
        EXPECT_EQ(topology(mask, {joins}).cavities, topology(plain, {joins}).cavities);
      }
    }
  });
}

TEST(Masks, ReachBothEndsOfTheCoordinates) {
  constexpr Coord most = std::numeric_limits<Coord>::max();
  constexpr Coord least = std::numeric_limits<Coord>::min();
  const Shape plain = drawn({"#####.#", "#####..", "###.#.#", "#####.."});
  for (const CellOrder order : cell_orders) {
    const Shape mask = kept_as_bits(plain, {{-3, -3}, {12, 9}}, order);
    for (const Point& far : {Point{most - 7, least}, Point{least, most - 4}}) {
      const Shape moved = mask.translated(far);
      const Shape expected = plain.translated(far);
      EXPECT_TRUE(keeps_bits(moved));
      EXPECT_EQ(moved, expected);
      EXPECT_EQ(erode(moved, 1), erode(expected, 1));
      EXPECT_EQ(fill_holes(moved), fill_holes(expected));
      EXPECT_EQ(complement(moved), complement(expected));
      EXPECT_EQ(moved | mask, expected | plain);
      EXPECT_EQ(Shape::box(2, {{least, least}, {most, most}}) & moved, expected);
      EXPECT_TRUE((moved & mask).empty());
      EXPECT_THROW(dilate(moved, 1), std::invalid_argument);
      EXPECT_THROW(std::ignore = moved.translated({1, 1}), std::invalid_argument);
    }
    EXPECT_EQ(dilate(mask, most / 2), dilate(plain, most / 2));
    EXPECT_TRUE(erode(mask, most).empty());
  }
}

TEST(Masks, GridsComeBackWithoutVerticesOnEveryVectorPath) {
  const VectorPath usual = vector_path();
  for (const VectorPath path : {VectorPath::portable, usual}) {
    use_vector_path(path);
    for (const std::vector<std::size_t>& sizes :
         {std::vector<std::size_t>{9001, 5}, {5, 9001}, {301, 257}, {37, 41, 43}}) {
      Box window;
      std::ranges::copy(sizes, window.high.begin());
      const int dimension = static_cast<int>(sizes.size());
      const auto cells = noise_cells(*content(Shape::box(dimension, window)).to_uint64(), 60);
      for (const CellOrder order : cell_orders) {
        const Shape mask = shape_of_bytes(cells, sizes, order);
        const Shape plain = vertices_alone(shape_of_bytes(cells, sizes, order));
        ASSERT_TRUE(keeps_bits(mask) && !keeps_bits(plain));
        EXPECT_EQ(content(mask), Measure(std::ranges::count(cells, 1)));
        EXPECT_EQ(to_mask(mask, window, order), cells);
        for (const CellOrder other : cell_orders) {
          EXPECT_EQ(to_mask(mask, window, other), to_mask(plain, window, other));
        }
        const Point step{3, -2};
        const Shape changed = dilate(mask - mask.translated(step), {1});
        EXPECT_TRUE(keeps_bits(changed));
        EXPECT_EQ(changed, dilate(plain - plain.translated(step), {1}));
      }
    }
  }
}

TEST(Masks, WideWindowsAndTallBoundsAreThoseOfTheSparsePath) {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 30; ++trial) {
    const Shape plain = Shape::from_boxes(random_boxes(random, 2, 1 + trial, 300, 90));
    const Radius radius{trial, static_cast<Coord>(random() % 30)};
    const auto [grown, shrunk] = [&] {
      const ForcedScope scope({Path::sparse});
      return std::pair(dilate(plain, radius), erode(plain, radius));
    }();
    const Shape mask = kept_as_bits(plain, *plain.bounds(), cell_orders[trial % 2]);
    EXPECT_EQ(dilate(mask, radius), grown);
    EXPECT_EQ(erode(mask, radius), shrunk);
    EXPECT_EQ(mask.bounds(), plain.bounds());
    EXPECT_EQ(erode(mask, radius).bounds(), shrunk.bounds());
  }
}

TEST(Masks, ANearlyEmptyGridKeepsNoBits) {
  std::vector<std::uint8_t> cells(1000 * 1000);
  cells[0] = cells[500'500] = cells.back() = 1;
  const Shape shape = shape_of_bytes(cells, {1000, 1000});
  EXPECT_FALSE(keeps_bits(shape));
  EXPECT_EQ(shape.vertex_count(), 12);
}

TEST(Masks, AChainGivesUpBitsThatOutgrowItsVertices) {
  const Shape tile = shape_of_bytes(noise_cells(100 * 100, 50), {100, 100});
  std::array copies{tile, vertices_alone(tile)};
  std::array grown = copies;
  for (Coord distance = 200; distance < 4'000'000; distance *= 7) {
    for (Shape& shape : copies) shape = shape | tile.translated({distance, 0});
    for (Shape& shape : grown) shape = dilate(shape, {distance / 3, 0});
  }
  EXPECT_FALSE(keeps_bits(copies[0]) || keeps_bits(grown[0]));
  EXPECT_EQ(copies[0], copies[1]);
  EXPECT_EQ(grown[0], grown[1]);
}

TEST(Masks, CopiesShareTheVerticesAndAMovedShapeIsEmpty) {
  Shape mask = shape_of_bytes(noise_cells(100 * 100, 50), {100, 100});
  const Shape copy = mask;
  const Shape alone = vertices_alone(mask.translated({}));
  EXPECT_EQ(detail::Access::words(copy.vertices()).data(),
            detail::Access::words(mask.vertices()).data());
  const Shape taken = std::move(mask);
  EXPECT_TRUE(mask.empty());  // NOLINT(bugprone-use-after-move)
  EXPECT_EQ(taken, alone);
}

TEST(Masks, ThreadsMayAskForTheVerticesAtOnce) {
  constexpr int askers = 4;
  const std::vector<std::uint8_t> cells = noise_cells(600 * 600, 50);
  for (const CellOrder order : cell_orders) {
    const Shape expected = vertices_alone(shape_of_bytes(cells, {600, 600}, order));
    for (int trial = 0; trial < 4; ++trial) {
      const Shape shared = shape_of_bytes(cells, {600, 600}, order, 1 + trial % 2);
      std::latch start(askers);
      std::array<const detail::Key*, askers> seen{};
      std::vector<std::jthread> threads;
      threads.reserve(askers);
      for (const detail::Key*& words : seen) {
        threads.emplace_back([&, out = &words] {
          start.arrive_and_wait();
          *out = detail::Access::words(shared.vertices()).data();
          EXPECT_TRUE(shared.vertices() == expected.vertices());
          EXPECT_EQ(content(shared), content(expected));
        });
      }
      threads.clear();
      EXPECT_EQ(std::ranges::count(seen, seen[0]), askers);
    }
  }
}

}  // namespace
}  // namespace ndevm::testing
