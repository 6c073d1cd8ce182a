// Which of a grid's cells are filled: those that are not zero, reach a threshold, or have a label.
#pragma once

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

/// Whether all the cells hold one value.
bool is_uniform(std::span<const std::byte> cells, CellType type);

/// For a grid of several values, none of them zero, that was given no threshold.
[[noreturn]] void refuse_grey_scan();

/// The shape that the options make of the grid. Warns, naming `file`, if they leave nothing of it.
ShapeFile fill_grid(const Grid& grid, const std::string& file, const ReadOptions& options);

}  // namespace ndevm::formats
