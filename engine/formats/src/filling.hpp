// Which of a grid's cells are filled: those that are not zero, reach a threshold, or have a label.
#pragma once

#include <span>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// Labels, rounded as a grid's cells were when they were saved.
class LabelSet {
 public:
  LabelSet(const Grid& grid, const std::vector<long double>& labels);

  [[nodiscard]] bool contains(long double value) const;

 private:
  std::vector<long double> labels_;
  long double tolerance_ = 0;
};

/// One byte a cell, 1 where it has one of the labels, or one of these palette indices.
std::vector<std::uint8_t> labelled_cells(const Grid& grid, const std::vector<long double>& labels);

/// Tells a grey scan, which needs a threshold, from a mask. Its cells hold several values besides
/// 0, and "not zero" would fill them all. So it nearly would in a CT scan, where most are negative
/// and a few in soft tissue happen to be 0.
class GreyScanCheck {
 public:
  explicit GreyScanCheck(std::uint64_t cells) : cells_(cells) {}

  /// False once so many cells were empty that the others do not matter.
  [[nodiscard]] bool is_open() const { return 100 * empty_ < cells_; }
  void add(const Grid& part);
  /// Throws if the parts make up a grey scan.
  void finish() const;

 private:
  std::uint64_t cells_;
  std::uint64_t empty_ = 0;
  std::uint64_t negative_ = 0;
  long double first_ = 0;
  bool varies_ = false;
};

/// The shape that the options make of the grid. Warns, naming `file`, if they leave nothing of it.
ShapeFile fill_grid(const Grid& grid, const std::string& file, const ReadOptions& options);

/// The columns from 0 to each positive value that reaches the threshold and, if there are `flags`,
/// is flagged. Throws if such a value is not whole.
Shape height_field(const Grid& grid, Threshold threshold, std::span<const std::uint8_t> flags,
                   const Limits& limits);

/// The geometry with the axis of values, which stands upright on a slice.
Geometry with_value_axis(Geometry geometry);

}  // namespace ndevm::formats
