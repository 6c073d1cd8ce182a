// Decompositions into disjoint boxes (Cruz-Matías and Ayala 2017), carried to n dimensions. The
// boxes depend on the shape and the axis order alone, and need not be the fewest possible.
//
//   const Shape bars = Shape::box(2, {{0, 0}, {3, 1}}) | Shape::box(2, {{1, 2}, {2, 3}});
//   decompose(bars).size();                             // 2
//   decompose(bars, {.model = BoxModel::oudb}).size();  // 4: the short bar cuts the long one
//   label_graph(box_graph(bars)).component_count;       // 2
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ndevm/boundary.hpp"
#include "ndevm/shape.hpp"

namespace ndevm {

/// `oudb` cuts at every couplet, axis after axis. `cudb` then merges neighbours of equal profile,
/// from the last cut axis back to the first.
enum class BoxModel { oudb, cudb };

struct DecompositionOptions {
  BoxModel model = BoxModel::cudb;
  /// The natural order if absent. Boxes come back in the shape's own axes either way.
  std::optional<AxisOrder> order;
  int threads = 1;
};

/// Boxes sorted by their low corner, in the axis order. `Shape::from_boxes` is the way back. An
/// OUDB repeats a part in every section that it crosses, so it can be far larger than the CUDB.
BoxList decompose(const Shape& shape, const DecompositionOptions& options = {});

struct BoxGraph {
  BoxList boxes;
  /// For each box, its neighbours in rising order.
  IndexLists neighbours;
};

/// The same boxes as `decompose`, with their adjacency.
BoxGraph box_graph(const Shape& shape, const DecompositionOptions& options = {},
                   Connectivity connectivity = Connectivity::face);

struct BoxLabels {
  /// Each box's component, numbered from 0 in order of first appearance.
  std::vector<std::uint32_t> labels;
  std::size_t component_count = 0;
};

/// Two passes with a table of equivalences. `boxes` must be an OUDB in the natural axis order.
BoxLabels label_oudb(const BoxList& boxes, Connectivity connectivity = Connectivity::face);

/// Breadth-first search: Algorithm 5 of the paper.
BoxLabels label_graph(const BoxGraph& graph);

}  // namespace ndevm
