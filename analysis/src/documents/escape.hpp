// Users' text, made to stay text in each language that the documents are written in.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ndevm::analysis {

/// Control characters become spaces. All the functions below do this too.
std::string one_line(std::string_view text);
std::string escape_html(std::string_view text);
std::string escape_latex(std::string_view text);
std::string escape_markdown(std::string_view text);
/// A whole field. What a spreadsheet would take for a formula gets an apostrophe before it.
std::string csv_field(std::string_view text);
/// A whole string with its quotes, inside which gnuplot runs and substitutes nothing.
std::string gnuplot_string(std::string_view text);
/// For gnuplot's enhanced text, which has markup for exponents.
std::string escape_enhanced(std::string_view text);
/// For a tick's label, which gnuplot reads as a format.
std::string escape_format(std::string_view text);

/// The bytes of each character of UTF-8.
std::vector<std::string_view> characters_of(std::string_view text);
/// In characters.
std::size_t text_width(std::string_view text);
/// At most `width` characters, with an ellipsis for what is cut.
std::string shortened(std::string_view text, std::size_t width);

}  // namespace ndevm::analysis
