// A figure as a gnuplot script and its data.
#pragma once

#include <string>

#include "documents/figure.hpp"

namespace ndevm::analysis {

struct FigureStyle {
  double width_cm = 17;
  double font_size = 9;
  std::string font = "sans-serif";  ///< A family that `font_problem` has passed.
};

/// `gnuplot NAME.gp`, run beside NAME.dat, writes NAME.svg and NAME.pdf.
struct GnuplotInput {
  std::string script;
  std::string data;
};

GnuplotInput gnuplot_input(const Figure& figure, const FigureStyle& style);

}  // namespace ndevm::analysis
