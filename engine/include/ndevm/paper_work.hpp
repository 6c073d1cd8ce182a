// The work that the `paper` and `hashed` variants do, counted in steps rather than timed. Each
// function runs a counting copy of the algorithm, so the variants themselves count nothing.
//
//   const Shape cube = Shape::box(3, {{0, 0, 0}, {1, 1, 1}});
//   boundary_work(cube).linear_comparisons > 0;  // true
//   components_work(cube).linear_comparisons;    // 0
#pragma once

#include <cstdint>
#include <optional>

#include "ndevm/boolean.hpp"

namespace ndevm {

struct PaperWork {
  /// The vertices of both operands of every MergeXor and one-dimensional Boolean, and those of the
  /// slices that are XORed into a component.
  std::uint64_t merged_vertices = 0;
  /// The listed vertices and elements that IndexOf compares with the one that it seeks, in `paper`.
  std::uint64_t linear_comparisons = 0;
  /// The same in `hashed`: the occupied slots that its tables look at.
  std::uint64_t hashed_comparisons = 0;

  friend bool operator==(const PaperWork&, const PaperWork&) = default;
};

/// Both take about as long as `hashed` does.
PaperWork boundary_work(const Shape& shape, const std::optional<AxisOrder>& order = {});
/// The sum over all axis orders. Joining their results is not counted.
PaperWork whole_boundary_work(const Shape& shape);

/// Neither has an IndexOf.
PaperWork components_work(const Shape& shape);
PaperWork combine_work(const Shape& left, BooleanOperation operation, const Shape& right);

}  // namespace ndevm
