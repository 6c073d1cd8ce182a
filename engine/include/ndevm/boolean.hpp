// Regularized Boolean operations. The operands must have the same dimension; either may be empty.
#pragma once

#include "ndevm/shape.hpp"

namespace ndevm {

enum class BooleanOperation { unite, intersect, subtract, exclusive_or };

/// `paper` is the recursion over sections of Pérez-Aguila (2011), section 2.3.
enum class BooleanVariant { fast, paper };

struct BooleanOptions {
  BooleanVariant variant = BooleanVariant::fast;
  int threads = 1;
};

Shape combine(const Shape& left, BooleanOperation operation, const Shape& right,
              const BooleanOptions& options = {});

inline Shape operator|(const Shape& left, const Shape& right) {
  return combine(left, BooleanOperation::unite, right);
}
inline Shape operator&(const Shape& left, const Shape& right) {
  return combine(left, BooleanOperation::intersect, right);
}
inline Shape operator-(const Shape& left, const Shape& right) {
  return combine(left, BooleanOperation::subtract, right);
}
inline Shape operator^(const Shape& left, const Shape& right) {
  return combine(left, BooleanOperation::exclusive_or, right);
}

inline Shape& operator|=(Shape& left, const Shape& right) { return left = left | right; }
inline Shape& operator&=(Shape& left, const Shape& right) { return left = left & right; }
inline Shape& operator-=(Shape& left, const Shape& right) { return left = left - right; }
inline Shape& operator^=(Shape& left, const Shape& right) { return left = left ^ right; }

}  // namespace ndevm
