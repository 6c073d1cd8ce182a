// Products of powers and logarithms of names, such as "time / (size * log(size)^2)".
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ndevm::analysis {

struct FormulaFactor {
  std::string name;
  bool is_log = false;
  double power = 1;  ///< Negative for a divisor.
};

/// It has one of * / ^ ( and ), which no name in a formula has.
bool is_formula(std::string_view text);

/// Throws InputError.
std::vector<FormulaFactor> parse_formula(std::string_view text);

}  // namespace ndevm::analysis
