// A figure as data: panels of dots and lines.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ndevm::analysis {

struct Spot {
  double x = 0;
  double y = 0;
};

/// How widely the values at one x are spread.
struct Spread {
  double x = 0;
  double low = 0;
  double high = 0;
};

struct Axis {
  std::string label;
  bool log = false;
  std::vector<std::string> names;  ///< If not empty, the labels of the positions 0, 1, 2, ...
  /// Ends that the user chose. What lies beyond them is not shown.
  std::optional<double> low;
  std::optional<double> high;
};

/// The fitted `symbol` = a x^b, in the units of the axes.
struct Equation {
  std::string symbol;
  double a = 0;
  double b = 0;
};

/// Traces of one name have one colour and one entry in the figure's key.
struct Trace {
  std::string name;
  std::vector<Spot> dots;
  std::vector<Spot> line;
  /// Picks colour, dashes and dot shape. It is the series' place in the whole run, so that it keeps
  /// its look when others are left out.
  std::size_t look = 0;
  std::optional<std::uint32_t> colour;  ///< 0xRRGGBB, in place of the look's.
  std::optional<Equation> equation;     ///< Written after the name in the key.
  std::vector<Spread> band;             ///< Shaded behind the dots, by ascending x.
};

struct Panel {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Trace> traces;
  std::optional<double> level;  ///< A horizontal line to judge by.
};

struct Figure {
  std::string name;  ///< Of its files.
  std::string caption;
  std::vector<Panel> panels;
  std::optional<double> width_cm;  ///< In place of the report's.
  std::optional<double> font_size;
  std::string title;  ///< A few words, for the page and its contents.
};

/// Drops dots that an axis has no place for, and panels and figures that are left empty. Then
/// keeps one dot of a trace in each cell of a grid, as fine as `budget` dots in all allow: dots
/// that hide one another go, and outliers stay.
void thin_figures(std::vector<Figure>& figures, std::size_t budget);

}  // namespace ndevm::analysis
