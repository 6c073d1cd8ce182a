// Every operation and variant against the cell oracle.
#include <gtest/gtest.h>

#include <algorithm>

#include "samples.hpp"

namespace ndevm::testing {
namespace {

class AgainstCells : public ::testing::TestWithParam<int> {
 protected:
  /// Calls check(boxes, cells) on seeded samples, taking the vector paths in turn.
  template <class Check>
  void for_each_sample(const Check& check) {
    const std::vector<VectorPath> paths = supported_vector_paths();
    for (int sample = 0; sample < (n <= 3 ? 24 : (n <= 6 ? 6 : 2)); ++sample) {
      SCOPED_TRACE(sample);
      use_vector_path(paths[sample % paths.size()]);
      const BoxList boxes = small_boxes(random, n);
      check(boxes, cells_of(boxes));
    }
    use_vector_path(paths.back());
  }

  [[nodiscard]] Elements stretched_elements(const Elements& elements, Stretch stretch) const {
    Elements result(n);
    for (int k = 0; k < n; ++k) {
      for (const PointList& element : elements[k]) result[k].insert(stretched(element, n, stretch));
    }
    return result;
  }

  const int n = GetParam();
  const std::vector<int> axes = all_axes(n);
  std::mt19937_64 random{static_cast<std::uint64_t>(n)};
};

INSTANTIATE_TEST_SUITE_P(Dimensions, AgainstCells, ::testing::Range(1, max_dimension + 1));

TEST_P(AgainstCells, UnionOfBoxes) {
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const PointList expected = extreme_vertices(cells, axes);
    for (const Stretch stretch : stretches) {
      const Shape shape = Shape::from_boxes(stretched(boxes, stretch));
      EXPECT_EQ(points_of(shape.vertices()), stretched(expected, n, stretch));
      EXPECT_EQ(Shape::from_vertices(n, shape.vertices().coordinates()), shape);
    }
  });
}

TEST_P(AgainstCells, Booleans) {
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const BoxList others = small_boxes(random, n);
    for (const auto operation : {BooleanOperation::unite, BooleanOperation::intersect,
                                 BooleanOperation::subtract, BooleanOperation::exclusive_or}) {
      const PointList expected =
          extreme_vertices(combine(cells, operation, cells_of(others)), axes);
      for (const Stretch stretch : stretches) {
        const Shape left = Shape::from_boxes(stretched(boxes, stretch));
        const Shape right = Shape::from_boxes(stretched(others, stretch));
        for (const auto variant : {BooleanVariant::fast, BooleanVariant::paper}) {
          EXPECT_EQ(points_of(ndevm::combine(left, operation, right, {variant}).vertices()),
                    stretched(expected, n, stretch));
        }
      }
    }
  });
}

TEST_P(AgainstCells, BooleansAcrossLattices) {
  for_each_sample([&](const BoxList& boxes, const Cells& /*cells*/) {
    const Shape left = Shape::from_boxes(stretched(boxes, Stretch::scaled)).translated({998, 998});
    for (const Stretch stretch : stretches) {
      const BoxList others = stretched(small_boxes(random, n), stretch);
      BoxList all = decompose(left);
      for (std::size_t box = 0; box < others.size(); ++box) all.add(others[box]);
      EXPECT_EQ(left | Shape::from_boxes(others), Shape::from_boxes(all));
    }
  });
}

TEST_P(AgainstCells, MeasuresAndMembership) {
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const Shape shape = Shape::from_boxes(boxes);
    std::size_t facet_count = 0;
    for (const int axis : axes) facet_count += 2 * facets(cells, axis, 1).size();
    EXPECT_EQ(content(shape), Measure(cells.size()));
    EXPECT_EQ(boundary_content(shape), Measure(facet_count));
    // Each cell of the scaled shape is a box with sides of 6, 7 and so on.
    std::uint64_t cell_content = 1;
    for (const int axis : axes) cell_content *= 6 + axis;
    std::uint64_t facet_content = 0;
    for (const int axis : axes)
      facet_content += 2 * facets(cells, axis, 1).size() * cell_content / (6 + axis);
    const Shape scaled = Shape::from_boxes(stretched(boxes, Stretch::scaled));
    EXPECT_EQ(content(scaled), Measure(cells.size() * cell_content));
    EXPECT_EQ(boundary_content(scaled), Measure(facet_content));
    for (int trial = 0; trial < 20; ++trial) {
      const Point point = random_boxes(random, n, 1, n <= 3 ? 7 : 4, 1)[0].low;
      EXPECT_EQ(shape.locate(point), locate(cells, n, point));
    }
  });
}

TEST_P(AgainstCells, Labelling) {
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    for (const auto connectivity : {Connectivity::face, Connectivity::full}) {
      if (n > 6 && connectivity == Connectivity::full && cells.size() > 20) continue;
      const std::vector<Cells> parts = components(cells, axes, connectivity);
      for (const Stretch stretch : stretches) {
        std::vector<PointList> expected;
        expected.reserve(parts.size());
        for (const Cells& part : parts)
          expected.push_back(stretched(extreme_vertices(part, axes), n, stretch));
        const Shape shape = Shape::from_boxes(stretched(boxes, stretch));
        for (const auto variant : {LabellingVariant::fast, LabellingVariant::paper,
                                   LabellingVariant::oudb, LabellingVariant::cudb}) {
          if (variant == LabellingVariant::paper && connectivity == Connectivity::full) continue;
          EXPECT_EQ(points_of(ndevm::components(shape, {variant, connectivity})), expected);
        }
        const LabelledRuns runs = label_runs(shape, {connectivity});
        std::vector<BoxList> by_label(runs.component_count(), BoxList(n));
        for (std::size_t run = 0; run < runs.size(); ++run)
          by_label.at(runs.labels()[run]).add(runs.box(run));
        ASSERT_EQ(by_label.size(), expected.size());
        for (std::size_t label = 0; label < expected.size(); ++label) {
          EXPECT_EQ(points_of(Shape::from_boxes(by_label[label]).vertices()), expected[label]);
        }
      }
    }
  });
}

TEST_P(AgainstCells, BoundaryInAnyOrder) {
  std::vector<int> order = axes;
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const Elements plain = boundary(cells, order);
    for (const Stretch stretch : stretches) {
      const Elements expected = stretched_elements(plain, stretch);
      const Shape shape = Shape::from_boxes(stretched(boxes, stretch));
      for (const auto variant :
           {BoundaryVariant::fast, BoundaryVariant::paper, BoundaryVariant::hashed}) {
        EXPECT_EQ(elements_of(ndevm::boundary(shape, {variant, AxisOrder(order)})), expected);
      }
      EXPECT_EQ(elements_of(boundary_tree(shape, AxisOrder(order)).boundary), expected);
    }
    std::swap(order[0], order[random() % n]);
  });
}

TEST_P(AgainstCells, Differences) {
  if (n == 1) return;
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const int axis = static_cast<int>(random() % n);
    std::vector<int> others = axes;
    others.erase(others.begin() + axis);
    for (const Stretch stretch : stretches) {
      for (const int sign : {-1, 1}) {
        PointList found;
        for (const auto& couplet :
             differences(Shape::from_boxes(stretched(boxes, stretch)), {axis})) {
          for (Point point :
               points_of((sign > 0 ? couplet.forward : couplet.backward).vertices())) {
            std::shift_right(point.begin() + axis, point.end(), 1);
            point[axis] = couplet.position;
            found.push_back(point);
          }
        }
        std::ranges::sort(found);
        EXPECT_EQ(found,
                  stretched(extreme_vertices(facets(cells, axis, sign), others), n, stretch));
      }
    }
  });
}

TEST_P(AgainstCells, Decompositions) {
  std::vector<int> order = axes;
  for_each_sample([&](const BoxList& boxes, const Cells& cells) {
    const Shape shape = Shape::from_boxes(boxes);
    for (const auto model : {BoxModel::oudb, BoxModel::cudb}) {
      const BoxGraph graph = box_graph(shape, {model, AxisOrder(order)}, Connectivity::full);
      std::vector<Cells> pieces;
      std::size_t cell_count = 0;
      for (std::size_t box = 0; box < graph.boxes.size(); ++box) {
        cell_count += pieces.emplace_back(cells_of(BoxList(n, {graph.boxes[box]}))).size();
      }
      EXPECT_EQ(cells_of(graph.boxes), cells);
      EXPECT_EQ(cell_count, cells.size());
      for (std::uint32_t box = 0; box < pieces.size(); ++box) {
        std::vector<std::uint32_t> expected;
        for (std::uint32_t other = 0; other < pieces.size(); ++other) {
          if (other != box && touch(pieces[box], pieces[other], n)) expected.push_back(other);
        }
        EXPECT_TRUE(std::ranges::equal(graph.neighbours[box], expected));
      }
    }
    std::swap(order[0], order[random() % n]);
  });
}

TEST_P(AgainstCells, Collisions) {
  std::vector<BoxList> objects;
  std::vector<ShapePair> expected;
  for (std::size_t index = 0; index < 14; ++index) {
    objects.push_back(random_boxes(random, n, static_cast<int>(index % 4), 4 + 18 / (n * n), 1));
    for (std::size_t earlier = 0; earlier < index; ++earlier) {
      if (touch(cells_of(objects[earlier]), cells_of(objects[index]), n))
        expected.emplace_back(earlier, index);
    }
  }
  std::ranges::sort(expected);
  for (const Stretch stretch : stretches) {
    std::vector<Shape> shapes;
    shapes.reserve(objects.size());
    for (const BoxList& object : objects)
      shapes.push_back(Shape::from_boxes(stretched(object, stretch)));
    EXPECT_EQ(collisions(shapes, {CollisionVariant::fast}), expected);
    EXPECT_EQ(collisions(shapes, {CollisionVariant::cudb}), expected);
  }
}

}  // namespace
}  // namespace ndevm::testing
