// Union, intersection, difference and XOR. They are regularized: what would be left without width
// is dropped, so shapes that only touch have an empty intersection.
//
//   const Shape left = Shape::box(2, {{0, 0}, {2, 2}});
//   const Shape right = Shape::box(2, {{2, 0}, {4, 2}});
//   (left | right) == Shape::box(2, {{0, 0}, {4, 2}});  // true
//   (left & right).empty();                             // true
//   (left - right) == left;                             // true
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

/// The operands must have the same dimension; either may be empty. XOR is one merge of their
/// vertices. The others also pay for each crossing of the two boundaries. To join many shapes,
/// `unite` in modelling.hpp is quicker than a loop.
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
