// The text of a fitted equation, taken apart so that each format can raise its exponents.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::analysis {

/// Of "Trendline t = 4.840e-07 x^1.4313". All but `before` are safe in any format.
struct EquationText {
  std::string before;        ///< "Trendline ": users' text, and empty in a cell.
  std::string symbol;        ///< "t"
  std::string factor;        ///< "4.840"
  std::string power_of_ten;  ///< "-7", or empty.
  std::string exponent;      ///< "1.4313"
};

/// Reads what `equation_cell` writes, and a heading that ends in "t = a x^b".
std::optional<EquationText> equation_text(std::string_view text);

struct RaisedText {
  std::string text;
  std::string exponent;  ///< Digits and points, or empty.
};

/// "x^1.5 log x" is "x" with the exponent "1.5", and then " log x".
std::vector<RaisedText> raised_parts(std::string_view formula);

}  // namespace ndevm::analysis
