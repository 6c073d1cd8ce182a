#pragma once

#include <cstdint>

#include "ndevm/boolean.hpp"

namespace ndevm::detail {

/// The operation on 64 pairs of cells at once.
constexpr std::uint64_t apply(BooleanOperation operation, std::uint64_t left, std::uint64_t right) {
  switch (operation) {
    case BooleanOperation::unite:
      return left | right;
    case BooleanOperation::intersect:
      return left & right;
    case BooleanOperation::subtract:
      return left & ~right;
    case BooleanOperation::exclusive_or:
      break;
  }
  return left ^ right;
}

}  // namespace ndevm::detail
