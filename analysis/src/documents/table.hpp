// A table of formatted cells, and the five ways to write it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {

/// An interval is one column for people and two in CSV. An equation is a cell from
/// `equation_cell`, which LaTeX and HTML set with a raised exponent. In a formula they raise
/// every number after a ^.
enum class CellKind : std::uint8_t { text, number, interval, equation, formula };

struct Column {
  std::string title;
  CellKind kind = CellKind::number;

  bool is_set_left() const { return kind != CellKind::number && kind != CellKind::interval; }
};

struct Table {
  std::string name;  ///< Of its files.
  std::string title;
  std::string note;
  std::vector<Column> columns;
  std::vector<std::vector<std::string>> rows;
  bool headline = false;    ///< Also printed in the terminal.
  bool one_column = false;  ///< In LaTeX, fits one column of two, and not the full width.
  std::string caveat;       ///< A part of the note that is shown even where the rest has no room.

  void drop_empty_columns();
  /// Cuts the middle out of long names, until the text columns that the table starts with take at
  /// most `width` characters together. Names that would then look alike are numbered, and the
  /// result has a line that spells out each of those.
  std::string shorten_names(std::size_t width);
};

std::string to_terminal(const Table& table);
std::string to_markdown(const Table& table);
std::string to_csv(const Table& table);
/// Needs no package, and has the title and the note as comments. It is one tabular, unless the
/// table is too wide at 7 points or too long for a page.
std::string to_latex(const Table& table);
std::string to_html(const Table& table);

/// Each gives an empty cell for no value.
std::string fixed(std::optional<double> value, int decimals);
/// To this many significant digits, but never with fewer than the whole number has.
std::string significant(std::optional<double> value, int digits = 3);
std::string interval_cell(const std::string& low, const std::string& high);
/// As in "t = 484.0 x^1.4313". `symbol` is one letter.
std::string equation_cell(const std::string& symbol, double a, double b);
/// A ratio and its 95% interval, from the estimate of its logarithm.
std::string ratio_cell(const Estimate& log_ratio);
std::string ratio_interval_cell(const Estimate& log_ratio);
/// As in "1 shape" and "2 shapes".
std::string counted(std::size_t count, const std::string& noun);

}  // namespace ndevm::analysis
