// Division by one number many times over, as a multiplication (Granlund and Montgomery 1994).
#pragma once

#include <bit>

#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

/// Holds the product of any two keys, such as an area.
__extension__ using TwoKeys = unsigned __int128;

/// Exact for dividends under 2^63, which every packed vertex is.
class Divisor {
 public:
  /// `divisor` is from 1 to 2^63.
  explicit Divisor(Key divisor = 1)
      : shift_(static_cast<int>(std::bit_width(divisor - 1))),
        reciprocal_(static_cast<Key>(((TwoKeys{1} << (63 + shift_)) + divisor - 1) / divisor)) {}

  /// Rounding the reciprocal up adds under 2^-shift to the quotient, and so under 1 / divisor.
  [[nodiscard]] Key quotient(Key dividend) const {
    return static_cast<Key>(TwoKeys{2 * dividend} * reciprocal_ >> 64) >> shift_;
  }

 private:
  int shift_;
  Key reciprocal_;
};

}  // namespace ndevm::detail
