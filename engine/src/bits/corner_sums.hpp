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

/// Holds a product of nine coordinates, summed over any number of corners.
using Vast = boost::multiprecision::int1024_t;

/// The exact sums of which a centroid is the quotient. Those of disjoint parts add up, if their
/// frames have the same steps.
class Moments {
 public:
  Moments() = default;
  /// `of_offsets` has twice the integral of the offset on each axis. Both count steps of the frame.
  Moments(const Vast& cells, std::span<const Vast> of_offsets, const Frame& frame);

  Moments& operator+=(const Moments& other);
  /// There is at least one cell.
  [[nodiscard]] Centroid centroid() const;

 private:
  Vast cells_ = 0;
  std::array<Vast, max_dimension> of_coordinates_{};
};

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
  /// Sums of the same kind, started on the same frame, for another thread's patches.
  [[nodiscard]] std::unique_ptr<CornerSums> helper() const;
  void add(const CornerSums& helper);
  /// Sets the contents, the Euler number and the centroid. The shape is not empty.
  void finish(ComponentRow& row) const;
  [[nodiscard]] Moments moments() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ndevm::detail
