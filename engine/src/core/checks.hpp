// Checks of arguments and sizes, with the messages that users see.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string>

#include "ndevm/geometry.hpp"

namespace ndevm::detail {

inline void check_dimension(int dimension) {
  if (dimension < 1 || dimension > max_dimension) {
    throw std::invalid_argument("the dimension must be from 1 to " + std::to_string(max_dimension) +
                                ", not " + std::to_string(dimension));
  }
}

inline void check_axis(int axis, int dimension) {
  if (axis < 0 || axis >= dimension) {
    throw std::invalid_argument("there is no axis " + std::to_string(axis) + " in " +
                                std::to_string(dimension) + " dimensions; axes count from 0");
  }
}

inline void check_same_dimension(int first, int second) {
  if (first != second) {
    throw std::invalid_argument("the dimensions differ: " + std::to_string(first) + " and " +
                                std::to_string(second));
  }
}

inline void check_threads(int threads) {
  if (threads < 1) throw std::invalid_argument("the number of threads must be at least 1");
}

/// On how many axes at most two neighbouring cells differ.
constexpr int differing_axes(Connectivity connectivity) {
  if (connectivity == Connectivity::full) return max_dimension;
  return connectivity == Connectivity::edge ? 2 : 1;
}

/// Vertices, runs and boxes are numbered with 32 bits.
inline std::uint32_t checked_index(std::size_t count) {
  if (count >= std::numeric_limits<std::uint32_t>::max()) [[unlikely]] {
    throw std::length_error("the result has more than 2^32 - 2 parts");
  }
  return static_cast<std::uint32_t>(count);
}

}  // namespace ndevm::detail
