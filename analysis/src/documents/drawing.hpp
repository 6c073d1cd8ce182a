// Runs gnuplot.
#pragma once

#include <map>
#include <string>

#include "documents/figure.hpp"
#include "documents/gnuplot_script.hpp"

namespace ndevm::analysis {

/// Exactly one of `svg` and `problem` is not empty.
struct Drawing {
  std::string svg;
  std::string problem;
  /// The contents of NAME.gp and NAME.dat, and, if gnuplot works, of NAME.svg and NAME.pdf.
  std::map<std::string, std::string> files;
};

/// Why figures cannot be set in this family of fonts; empty if they can. gnuplot would take another
/// without a word.
std::string font_problem(const std::string& family);

Drawing draw_figure(const Figure& figure, const FigureStyle& style);

}  // namespace ndevm::analysis
