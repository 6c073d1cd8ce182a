#include "documents/equation.hpp"

namespace ndevm::analysis {
namespace {

bool is_letter(std::string_view text) {
  return text.size() == 1 && (text[0] | 0x20) >= 'a' && (text[0] | 0x20) <= 'z';
}

bool is_decimal(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789.+-") == std::string_view::npos;
}

}  // namespace

std::optional<EquationText> equation_text(std::string_view text) {
  constexpr std::size_t none = std::string_view::npos;
  const std::size_t equals = text.rfind(" = ");
  const std::size_t power = text.rfind(" x^");
  if (equals == none || equals == 0 || power == none || power < equals + 3) return std::nullopt;
  EquationText parts{.before = std::string(text.substr(0, equals - 1)),
                     .symbol = std::string(text.substr(equals - 1, 1)),
                     .factor = std::string(text.substr(equals + 3, power - equals - 3)),
                     .exponent = std::string(text.substr(power + 3))};
  if (const std::size_t e = parts.factor.find('e', 1); e != none) {
    const std::string ten = parts.factor.substr(e + 1);
    const std::size_t digits = ten.find_first_not_of("+-0");
    if (!is_decimal(ten) || digits == none) return std::nullopt;
    parts.power_of_ten = (ten[0] == '-' ? "-" : "") + ten.substr(digits);
    parts.factor.resize(e);
  }
  const auto is_term = [](std::string_view term) { return is_letter(term) || is_decimal(term); };
  const bool own_word = parts.before.empty() || parts.before.back() == ' ';
  if (!own_word || !is_letter(parts.symbol) || !is_term(parts.factor) || !is_term(parts.exponent)) {
    return std::nullopt;
  }
  return parts;
}

std::vector<RaisedText> raised_parts(std::string_view formula) {
  std::vector<RaisedText> parts(1);
  bool raised = false;
  for (const char letter : formula) {
    if (raised && letter != '.' && (letter < '0' || letter > '9')) {
      raised = false;
      parts.emplace_back();
    }
    if (letter == '^')
      raised = true;
    else
      (raised ? parts.back().exponent : parts.back().text) += letter;
  }
  return parts;
}

}  // namespace ndevm::analysis
