// Content, boundary content, centroid and Euler number as one sum over a shape's corners.
//
// A shape is a signed sum of the orthants above its corners, and so are its facets across an axis.
// An integral over it is then a sum of products of the corners' coordinates. The signs, and a
// corner's share of the Euler number, depend on its block alone.
#pragma once

#include <memory>

#include "bits/neighbourhoods.hpp"
#include "core/wide.hpp"
#include "ndevm/component_table.hpp"

namespace ndevm::detail {

/// Keeps its memory between shapes.
class CornerSums {
 public:
  CornerSums(int dimension, bool closed_cells);
  CornerSums(const CornerSums&) = delete;
  CornerSums& operator=(const CornerSums&) = delete;
  ~CornerSums();

  /// Starts on a shape in this frame.
  void start(const Frame& frame);
  void add(Patch& patch);
  /// Sets the contents, the Euler number and the centroid. The shape is not empty.
  void finish(ComponentRow& row) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A coordinate of the centroid, rounded as `CornerSums` does. `moment` is twice the integral of
/// the offset on that axis, and like `cells` is in steps of the frame.
double mean_coordinate(const Wide& cells, const Wide& moment, const Frame& frame, int axis);

}  // namespace ndevm::detail
