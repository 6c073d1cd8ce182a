// Decompositions and their adjacency, against every pair of boxes.
#include <gtest/gtest.h>

#include <algorithm>

#include "boxes/decompose.hpp"
#include "boxes/seams.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

/// The nearest cells of two boxes differ on the axes where the boxes merely touch.
bool boxes_are_neighbours(const BoxList& boxes, std::size_t one, std::size_t other, int most) {
  for (int axis = 0; axis < boxes.dimension(); ++axis) {
    const Coord low = std::max(boxes.low(one)[axis], boxes.low(other)[axis]);
    const Coord high = std::min(boxes.high(one)[axis], boxes.high(other)[axis]);
    if (low > high || (low == high && --most < 0)) return false;
  }
  return one != other;
}

void expect_neighbours_of_pairs(const BoxGraph& graph, int most) {
  ASSERT_EQ(graph.neighbours.size(), graph.boxes.size());
  for (std::uint32_t box = 0; box < graph.boxes.size(); ++box) {
    std::vector<std::uint32_t> expected;
    for (std::uint32_t other = 0; other < graph.boxes.size(); ++other) {
      if (boxes_are_neighbours(graph.boxes, box, other, most)) expected.push_back(other);
    }
    ASSERT_TRUE(std::ranges::equal(graph.neighbours[box], expected));
  }
}

std::vector<std::pair<std::uint32_t, std::uint32_t>> sorted_pairs(
    std::span<const detail::Key> links) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
  for (const detail::Key link : links) {
    pairs.emplace_back(std::minmax(detail::first_end(link), detail::second_end(link)));
  }
  std::ranges::sort(pairs);
  return pairs;
}

TEST(Boxes, NeighboursAndLabelsForEveryConnectivity) {
  std::mt19937_64 random(1);
  for (int n = 1; n <= max_dimension; ++n) {
    for (int round = 0; round < 24; ++round) {
      const BoxList boxes = small_boxes(random, n);
      const Shape shape = Shape::from_boxes(stretched(boxes, stretches.at(round % 4)));
      if (round % 4 == 0) {
        EXPECT_EQ(cells_of(decompose(shape)), cells_of(boxes));
      }
      for (const auto& [connectivity, most] :
           {std::pair{Connectivity::face, 1}, {Connectivity::edge, 2}, {Connectivity::full, n}}) {
        const AxisOrder order = AxisOrder::starting_with(static_cast<int>(random() % n), n);
        expect_neighbours_of_pairs(box_graph(shape, {.order = order}, connectivity), most);
        const BoxGraph graph = box_graph(shape, {BoxModel::oudb}, connectivity);
        expect_neighbours_of_pairs(graph, most);
        EXPECT_EQ(label_oudb(graph.boxes, connectivity).labels, label_graph(graph).labels);
      }
    }
  }
}

TEST(Boxes, PartsJoinIntoTheSameBoxes) {
  std::mt19937_64 random(2);
  for (int n = 2; n <= max_dimension; ++n) {
    for (int round = 0; round < 40; ++round) {
      const Shape shape =
          Shape::from_boxes(stretched(small_boxes(random, n), stretches.at(round % 4)));
      for (const BoxModel model : {BoxModel::oudb, BoxModel::cudb}) {
        const detail::BoxJob job{model, static_cast<Connectivity>(random() % 3)};
        const detail::LinkedBoxes parts =
            detail::linked_boxes_in_parts(shape.vertices(), job, 2 + round % 3);
        const detail::LinkedBoxes whole = detail::linked_boxes(shape.vertices(), job);
        EXPECT_EQ(parts.boxes, whole.boxes);
        EXPECT_EQ(whole.boxes, detail::decompose_in_natural_order(shape.vertices(), job));
        EXPECT_EQ(sorted_pairs(parts.links), sorted_pairs(whole.links));
      }
    }
  }
}

TEST(Boxes, BoxesSideBySideAlongTheSweepAreSearchedByPlanes) {
  BoxList rods(3);
  for (Coord z = 0; z < 1000; ++z) rods.add({{z % 2, 0, z}, {z % 2 + 1, 1, z + 1}});
  expect_neighbours_of_pairs(box_graph(Shape::from_boxes(rods), {}, Connectivity::full), 3);
}

TEST(Boxes, ThreadsGiveTheSameGraph) {
  std::mt19937_64 random(3);
  const Shape shape = Shape::from_boxes(random_boxes(random, 3, 8000, 50, 2));
  const BoxGraph one = box_graph(shape, {}, Connectivity::full);
  const BoxGraph three = box_graph(shape, {.threads = 3}, Connectivity::full);
  EXPECT_EQ(one.boxes, three.boxes);
  EXPECT_TRUE(std::ranges::equal(one.neighbours.indices(), three.neighbours.indices()));
  EXPECT_THROW(decompose(shape, {.threads = 0}), std::invalid_argument);
  EXPECT_THROW(box_graph(shape, {.threads = 0}), std::invalid_argument);
}

}  // namespace
}  // namespace ndevm::testing
