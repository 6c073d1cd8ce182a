// Every path of every operation of `fast` against the cell oracle.
#include <gmock/gmock.h>

#include "cell_definitions.hpp"
#include "forced_paths.hpp"
#include "samples.hpp"

namespace ndevm::testing {
namespace {

/// Counts a cell once for each box that holds it.
std::size_t cells_in_all(const BoxList& boxes) {
  std::size_t sum = 0;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    std::size_t product = 1;
    for (int axis = 0; axis < boxes.dimension(); ++axis) {
      product *= boxes.high(box)[axis] - boxes.low(box)[axis];
    }
    sum += product;
  }
  return sum;
}

class EveryPath : public ::testing::TestWithParam<int> {
 protected:
  /// prepare(boxes, cells) works out what is right, and returns a check of the engine. Fails unless
  /// all of `paths` that this dimension has were taken.
  template <class Prepare>
  void expect_on(std::set<Path> paths, const Prepare& prepare) {
    std::set<Path> taken;
    const std::vector<VectorPath> vectors = supported_vector_paths();
    for (int sample = 0; sample < (n <= 3 ? 12 : (n <= 6 ? 8 - n : 1)); ++sample) {
      SCOPED_TRACE(sample);
      use_vector_path(vectors[sample % vectors.size()]);
      BoxList boxes = draw();
      // Every other one is turned inside out, which gives holes.
      if (sample % 2 == 1 && n <= 5) boxes = as_boxes(hollowed(cells_of(boxes)));
      taken.merge(on_every_path(n, prepare(boxes, cells_of(boxes))));
    }
    use_vector_path(vectors.back());
    if (n != 2) paths.erase(Path::planar);
    EXPECT_THAT(taken, ::testing::IsSupersetOf(paths));
  }

  BoxList draw() {
    // A single box takes no path at all.
    BoxList boxes = small_boxes(random, n);
    while (Shape::from_boxes(boxes).vertex_count() == 1U << n) boxes = small_boxes(random, n);
    return boxes;
  }

  [[nodiscard]] Cells hollowed(const Cells& cells) const {
    const Cells rest = complement_of_cells(cells, n);
    return rest.empty() ? cells : rest;
  }

  [[nodiscard]] BoxList as_boxes(const Cells& cells) const {
    BoxList boxes(n);
    for (const Point& cell : cells) {
      Point high = cell;
      for (const int axis : axes) ++high[axis];
      boxes.add({cell, high});
    }
    return boxes;
  }

  [[nodiscard]] PointList vertices_of(const Cells& cells) const {
    return extreme_vertices(cells, axes);
  }

  const int n = GetParam();
  const std::vector<int> axes = all_axes(n);
  const std::set<Path> all{Path::dense, Path::dense_ranks, Path::planar, Path::sparse};
  const std::set<Path> not_planar{Path::dense, Path::dense_ranks, Path::sparse};
  const std::set<Path> not_ranked{Path::dense, Path::planar, Path::sparse};
  std::mt19937_64 random{100 + static_cast<std::uint64_t>(n)};
};

INSTANTIATE_TEST_SUITE_P(Dimensions, EveryPath, ::testing::Range(1, max_dimension + 1));

TEST_P(EveryPath, UnionOfBoxes) {
  expect_on(not_ranked, [&](const BoxList& boxes, const Cells& cells) {
    return [=, expected = vertices_of(cells)](int threads) {
      EXPECT_EQ(points_of(Shape::from_boxes(boxes, {threads}).vertices()), expected);
    };
  });
}

TEST_P(EveryPath, Booleans) {
  int turn = 0;
  expect_on(all, [&](const BoxList& boxes, const Cells& cells) {
    const Stretch stretch = turn++ % 4 == 3 ? Stretch::widest : Stretch::none;
    const BoxList others = draw();
    std::vector<PointList> expected;
    for (const int operation : {0, 1, 2}) {
      expected.push_back(stretched(
          vertices_of(combine(cells, BooleanOperation{operation}, cells_of(others))), n, stretch));
    }
    return [=, left = Shape::from_boxes(stretched(boxes, stretch)),
            right = Shape::from_boxes(stretched(others, stretch))](int threads) {
      for (const int operation : {0, 1, 2}) {
        const Shape result =
            ndevm::combine(left, BooleanOperation{operation}, right, {.threads = threads});
        EXPECT_EQ(points_of(result.vertices()), expected[operation]);
      }
    };
  });
}

TEST_P(EveryPath, Contact) {
  expect_on(not_planar, [&](const BoxList& boxes, const Cells& cells) {
    // What is left of another shape touches this one at its boundary, or else not at all.
    Cells others = combine(cells_of(draw()), BooleanOperation::subtract, cells);
    if (n <= 3 && random() % 2 == 0) {
      others = combine(others, BooleanOperation::subtract, dilated_cells(cells, n, {1, 1, 1}));
    }
    return [expected = touch(cells, others, n), left = Shape::from_boxes(boxes),
            right = Shape::from_boxes(as_boxes(others))](int threads) {
      EXPECT_EQ(touches(left, right, {threads}), expected);
      EXPECT_EQ(collisions(std::array{left, right, left}, {.threads = threads}).size(),
                expected ? 3 : 1);
    };
  });
}

TEST_P(EveryPath, Measures) {
  expect_on(not_ranked, [&](const BoxList& boxes, const Cells& cells) {
    std::size_t facet_count = 0;
    for (const int axis : axes) facet_count += 2 * facets(cells, axis, 1).size();
    return [=, centre = centroid_of(cells, n), shape = Shape::from_boxes(boxes)](int threads) {
      EXPECT_EQ(content(shape, {threads}), Measure(cells.size()));
      EXPECT_EQ(boundary_content(shape, {threads}), Measure(facet_count));
      EXPECT_THAT(centroid(shape, {threads}).value_or(Centroid{}),
                  ::testing::Pointwise(::testing::DoubleEq(), centre));
    };
  });
}

TEST_P(EveryPath, Labelling) {
  if (n == 1) return;
  int turn = 0;
  expect_on(all, [&](const BoxList& boxes, const Cells& cells) {
    const Stretch stretch = turn++ % 3 == 2 ? Stretch::widest : Stretch::none;
    std::array<std::vector<PointList>, 3> expected;
    for (const int connectivity : {0, 1, 2}) {
      for (const Cells& piece : pieces_of(cells, n, Connectivity{connectivity})) {
        expected[connectivity].push_back(stretched(vertices_of(piece), n, stretch));
      }
    }
    return [=, shape = Shape::from_boxes(stretched(boxes, stretch))](int threads) {
      for (const int connectivity : {0, 1, 2}) {
        const Components found =
            ndevm::components(shape, {LabellingVariant::fast, Connectivity{connectivity}, threads});
        EXPECT_EQ(points_of(found), expected[connectivity]);
        EXPECT_EQ(found.united(), shape);
      }
    };
  });
}

TEST_P(EveryPath, BoundaryAndDifferences) {
  if (n == 1) return;
  expect_on(all, [&](const BoxList& boxes, const Cells& cells) {
    const std::vector<int> later(axes.begin() + 1, axes.end());
    return [expected = boundary(cells, axes), ends = extreme_vertices(facets(cells, 0, 1), later),
            shape = Shape::from_boxes(boxes)](int threads) {
      EXPECT_EQ(elements_of(ndevm::boundary(shape, {.threads = threads})), expected);
      PointList forward;
      for (const Differences& couplet : differences(shape, SliceOptions{0, threads})) {
        for (Point point : couplet.forward.vertices()) {
          std::shift_right(point.begin(), point.end(), 1);
          point[0] = couplet.position;
          forward.push_back(point);
        }
      }
      EXPECT_EQ(forward, ends);
    };
  });
}

TEST_P(EveryPath, Shadows) {
  if (n == 1 || n > 4) return;
  expect_on({}, [&](const BoxList& boxes, const Cells& cells) {
    const int axis = static_cast<int>(random() % n);
    Cells shadow;
    for (Point cell : cells) {
      std::shift_left(cell.begin() + axis, cell.end(), 1);
      shadow.insert(cell);
    }
    return [axis, expected = extreme_vertices(shadow, all_axes(n - 1)),
            shape = Shape::from_boxes(boxes)](int threads) {
      EXPECT_EQ(points_of(project(shape, axis, {threads}).vertices()), expected);
    };
  });
}

TEST_P(EveryPath, RunsAndBoxes) {
  expect_on({Path::dense}, [&](const BoxList& boxes, const Cells& cells) {
    const Connectivity connectivity{static_cast<int>(random() % 3)};
    return [=, pieces = pieces_of(cells, n, connectivity).size(), count = cells.size(),
            expected = vertices_of(cells), shape = Shape::from_boxes(boxes)](int threads) {
      EXPECT_EQ(label_runs(shape, {connectivity, threads}).component_count(), pieces);
      const BoxList parts = decompose(shape, {.threads = threads});
      EXPECT_EQ(points_of(Shape::from_boxes(parts).vertices()), expected);
      EXPECT_EQ(cells_in_all(parts), count);
    };
  });
}

TEST_P(EveryPath, LocatingPoints) {
  expect_on({Path::dense, Path::sparse}, [&](const BoxList& boxes, const Cells& cells) {
    std::vector<Coord> points;
    std::vector<Location> expected;
    for (Point point : vertices_of(cells)) {
      if (expected.size() == 16) break;
      point[random() % n] += static_cast<Coord>(random() % 3) - 1;
      points.insert(points.end(), point.begin(), point.begin() + n);
      expected.push_back(locate(cells, n, point));
    }
    return [=, shape = Shape::from_boxes(boxes)](int threads) {
      EXPECT_EQ(ndevm::locate(shape, points, {threads}), expected);
    };
  });
}

TEST_P(EveryPath, Morphology) {
  expect_on(not_ranked, [&](const BoxList& boxes, const Cells& cells) {
    Point radius{};
    for (int turn = 0; turn < (n <= 3 ? 3 : 1); ++turn) ++radius[random() % n];
    const Cells grown = dilated_cells(cells, n, radius);
    const Cells shrunk = eroded_cells(cells, n, radius);
    const std::array expected{vertices_of(grown), vertices_of(shrunk),
                              vertices_of(dilated_cells(shrunk, n, radius)),
                              vertices_of(eroded_cells(grown, n, radius))};
    return [expected, by = Radius(std::span(radius).first(n)),
            shape = Shape::from_boxes(boxes)](int threads) {
      EXPECT_EQ(points_of(dilate(shape, by, {threads}).vertices()), expected[0]);
      EXPECT_EQ(points_of(erode(shape, by, {threads}).vertices()), expected[1]);
      EXPECT_EQ(points_of(opening(shape, by, {threads}).vertices()), expected[2]);
      EXPECT_EQ(points_of(closing(shape, by, {threads}).vertices()), expected[3]);
    };
  });
}

TEST_P(EveryPath, TopologyAndHoles) {
  int turn = 0;
  expect_on(not_planar, [&](const BoxList& boxes, const Cells& cells) {
    const Stretch stretch = turn++ % 3 == 2 ? Stretch::widest : Stretch::none;
    std::array<Topology, 2> expected;
    for (const int connectivity : {0, 1}) {
      Topology& own = expected[connectivity];
      own = {euler_of(cells, n, Connectivity{connectivity}),
             pieces_of(cells, n, Connectivity{connectivity}).size(),
             holes_of(cells, n, Connectivity{1 - connectivity}).size()};
      if (n == 3) own.tunnels = own.components + own.cavities - own.euler;
    }
    Cells solid = cells;
    for (Cells& hole : holes_of(cells, n, Connectivity::face)) solid.merge(hole);
    return [expected, filled = stretched(vertices_of(solid), n, stretch),
            rest = stretched(vertices_of(complement_of_cells(cells, n)), n, stretch),
            shape = Shape::from_boxes(stretched(boxes, stretch))](int threads) {
      EXPECT_EQ(topology(shape, {Connectivity::face, threads}), expected[0]);
      EXPECT_EQ(topology(shape, {Connectivity::full, threads}), expected[1]);
      EXPECT_EQ(points_of(fill_holes(shape, {threads}).vertices()), filled);
      EXPECT_EQ(points_of(complement(shape, {threads}).vertices()), rest);
    };
  });
}

TEST_P(EveryPath, TableOfComponents) {
  int turn = 0;
  expect_on(n == 1 ? std::set<Path>{} : not_planar, [&](const BoxList& boxes, const Cells& cells) {
    const Connectivity connectivity{turn++ / 2 % 2 == 0 ? 1 : 0};
    std::vector<ComponentRow> expected;
    for (const Cells& piece : pieces_of(cells, n, connectivity)) {
      ComponentRow& row = expected.emplace_back();
      row.content = Measure(piece.size());
      for (const int axis : axes) {
        row.boundary_content += row.facet_contents.emplace_back(2 * facets(piece, axis, 1).size());
      }
      row.extreme_vertices = vertices_of(piece).size();
      row.euler = euler_of(piece, n, connectivity);
      row.compactness = compactness(row.content, row.boundary_content, n);
      row.bounds = bounds_of_cells(piece, n);
      row.centroid = centroid_of(piece, n);
    }
    const Shape shape = Shape::from_boxes(boxes);
    return [=, parts =
                   ndevm::components(shape, {.connectivity = connectivity}).sorted()](int threads) {
      EXPECT_EQ(component_table(parts, {connectivity, threads}), expected);
    };
  });
}

}  // namespace
}  // namespace ndevm::testing
