// Users' text as LaTeX that needs no package, and how wide LaTeX sets it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ndevm::analysis {

/// What a line is never broken within.
struct Glyph {
  std::string latex;
  double width = 0;  ///< At most, in ems of Computer Modern at 10 points.
};

using Glyphs = std::vector<Glyph>;

/// A character that LaTeX's own fonts lack is written as its code, as in "[U+4E2D]".
Glyphs latex_glyphs(std::string_view text);

/// At most, in points, at a font size from 7 to 10.
double glyph_width(const Glyph& glyph, int font_size);

}  // namespace ndevm::analysis
