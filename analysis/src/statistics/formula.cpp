#include "statistics/formula.hpp"

#include <algorithm>
#include <cmath>

#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::string_view kFormulaSigns = "*/^()";
constexpr std::size_t kLongestFormula = 200;  // This bounds the depth of brackets too.

//   product = power {("*" | "/") power}
//   power   = ("(" product ")" | "log(" name ")" | name) ["^" number]
class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) : whole_(text), rest_(text) {}

  std::vector<FormulaFactor> parse() && {
    read_product();
    if (!trim(rest_).empty()) expected("* or /");
    return std::move(factors_);
  }

 private:
  [[noreturn]] void expected(std::string_view what) const {
    refuse("in the formula {}, expected {} {}", excerpt(whole_), what,
           rest_.empty() ? "at the end" : "before " + excerpt(rest_));
  }

  bool take(char sign) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(sign)) return false;
    rest_ = trim(rest_.substr(1));
    return true;
  }

  void raise_from(std::size_t first, double power) {
    for (std::size_t at = first; at < factors_.size(); ++at) factors_[at].power *= power;
  }

  void read_product() {
    for (bool divides = false;;) {
      const std::size_t first = factors_.size();
      read_power();
      if (divides) raise_from(first, -1);
      divides = take('/');
      if (!divides && !take('*')) return;
    }
  }

  std::string read_name() {
    const std::size_t end = std::min(rest_.find_first_of(kFormulaSigns), rest_.size());
    std::string name(trim(rest_.substr(0, end)));
    if (name.empty()) expected("a name");
    rest_.remove_prefix(end);
    return name;
  }

  void read_power() {
    const std::size_t first = factors_.size();
    bool is_open = take('(');
    if (is_open) {
      read_product();
    } else {
      const std::string name = read_name();
      is_open = name == "log" && take('(');
      factors_.push_back({is_open ? read_name() : name, is_open});
    }
    if (is_open && !take(')')) expected("a closing bracket");
    if (!take('^')) return;
    const auto power = take_number<double>(rest_);
    if (!power || !std::isfinite(*power)) expected("a number");
    raise_from(first, *power);
  }

  std::string_view whole_;
  std::string_view rest_;
  std::vector<FormulaFactor> factors_;
};

}  // namespace

bool is_formula(std::string_view text) {
  return text.find_first_of(kFormulaSigns) != std::string_view::npos;
}

std::vector<FormulaFactor> parse_formula(std::string_view text) {
  if (text.size() > kLongestFormula) refuse("a formula has at most {} characters", kLongestFormula);
  return FormulaParser(text).parse();
}

}  // namespace ndevm::analysis
