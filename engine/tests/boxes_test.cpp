// Decompositions and their adjacency, against every pair of boxes.
#include <gtest/gtest.h>

#include <algorithm>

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
        EXPECT_EQ(detail::decompose_in_parts(shape.vertices(), model, 2 + round % 3),
                  decompose(shape, {model}));
      }
    }
  }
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
