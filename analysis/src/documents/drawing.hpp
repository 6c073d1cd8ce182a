// Runs gnuplot.
#pragma once

#include <filesystem>
#include <string>

#include "documents/figure.hpp"
#include "documents/gnuplot_script.hpp"

namespace ndevm::analysis {

/// Exactly one of the two is not empty.
struct Drawing {
  std::string svg;
  std::string problem;
};

/// Writes NAME.gp and NAME.dat into `folder`, and, if gnuplot works, NAME.svg and NAME.pdf. With an
/// empty `folder`, it writes nothing that stays.
Drawing draw_figure(const Figure& figure, const FigureStyle& style,
                    const std::filesystem::path& folder);

}  // namespace ndevm::analysis
