// A Measure as a number.
#include <algorithm>
#include <cmath>
#include <ostream>
#include <stdexcept>

#include "core/wide.hpp"
#include "ndevm/measure.hpp"

namespace ndevm {
namespace {

detail::Wide wide_value(const Measure& measure) {
  detail::Wide value;
  import_bits(value, measure.limbs().begin(), measure.limbs().end(), 64, false);
  return value;
}

detail::Wide wide_divisor(const Measure& measure) {
  if (measure == Measure()) throw std::invalid_argument("a measure cannot be divided by zero");
  return wide_value(measure);
}

void check_measure_fits(bool fits) {
  if (!fits) throw std::overflow_error("a measure cannot take more than 512 bits");
}

}  // namespace

std::string Measure::to_string() const {
  std::string digits;
  Limbs rest = limbs_;
  do {
    detail::TwoKeys carry = 0;
    for (auto limb = rest.rbegin(); limb != rest.rend(); ++limb) {
      carry = carry << 64 | *limb;
      *limb = static_cast<std::uint64_t>(carry / 10);
      carry %= 10;
    }
    digits.push_back(static_cast<char>('0' + carry));
  } while (rest != Limbs{});
  std::ranges::reverse(digits);
  return digits;
}

std::optional<std::uint64_t> Measure::to_uint64() const {
  return *this == Measure(limbs_[0]) ? std::optional(limbs_[0]) : std::nullopt;
}

double Measure::to_double() const {
  if (to_uint64()) return static_cast<double>(limbs_[0]);
  const detail::Wide value = wide_value(*this);
  const unsigned dropped = msb(value) - 63;
  // The lowest of the 64 bits that are kept lies under the place of rounding. Setting it when
  // anything is dropped tells an exact tie from a little more, so the one rounding is right.
  const std::uint64_t sticky = lsb(value) < dropped ? 1 : 0;
  const std::uint64_t top = detail::to_measure(value >> dropped).limbs()[0];
  return std::ldexp(static_cast<double>(top | sticky), static_cast<int>(dropped));
}

Measure& Measure::operator+=(const Measure& other) {
  const Measure sum = detail::to_measure(wide_value(*this) + wide_value(other));
  check_measure_fits(sum >= other);  // A sum that wrapped is below both terms.
  return *this = sum;
}

Measure& Measure::operator-=(const Measure& other) {
  if (*this < other) throw std::overflow_error("a measure cannot be below zero");
  return *this = detail::to_measure(wide_value(*this) - wide_value(other));
}

Measure& Measure::operator*=(const Measure& other) {
  const detail::Wide left = wide_value(*this);
  const detail::Wide right = wide_value(other);
  const detail::Wide product = left * right;
  check_measure_fits(left == 0 || product / left == right);
  return *this = detail::to_measure(product);
}

Measure& Measure::operator/=(const Measure& other) {
  return *this = detail::to_measure(wide_value(*this) / wide_divisor(other));
}

Measure& Measure::operator%=(const Measure& other) {
  return *this = detail::to_measure(wide_value(*this) % wide_divisor(other));
}

std::strong_ordering operator<=>(const Measure& left, const Measure& right) {
  std::size_t limb = left.limbs_.size() - 1;
  while (limb > 0 && left.limbs_[limb] == right.limbs_[limb]) --limb;
  return left.limbs_[limb] <=> right.limbs_[limb];
}

std::ostream& operator<<(std::ostream& out, const Measure& measure) {
  return out << measure.to_string();
}

}  // namespace ndevm
