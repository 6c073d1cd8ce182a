// Fits a table to a width: wraps its text, then sets it smaller, then parts its columns.
#pragma once

#include <string>
#include <vector>

#include "documents/table.hpp"

namespace ndevm::analysis {

constexpr double kRowGap = 2;
constexpr double kTabularGap = 8;

/// Lengths are in points. A line is the LaTeX of its cells, joined by &.
struct Tabular {
  std::string alignments;  ///< As in "llr".
  double gap = 0;          ///< Between two columns.
  std::vector<std::string> heading;
  std::vector<std::vector<std::string>> rows;  ///< The lines of each.
  bool wrapped = false;                        ///< Then `kRowGap` tells the rows apart.
};

struct LatexLayout {
  int font_size = 10;
  double line_height = 12;
  /// Each holds tabulars to stand one below another on a page.
  std::vector<std::vector<Tabular>> pages;
  bool parted = false;  ///< No tabular has all the columns.
};

LatexLayout latex_layout(const Table& table, double width);

}  // namespace ndevm::analysis
