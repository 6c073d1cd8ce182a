// What the bundled generators share.
#pragma once

#include "ndevm/generators/recipe.hpp"
#include "ndevm/support/refuse.hpp"

/// Registers ahead of a program's own statics, since one of those may be a Generator.
#define NDEVM_EARLY [[gnu::init_priority(1000)]]

namespace ndevm::generators {

using Wide = __uint128_t;

inline constexpr Coord max_coordinate = Coord{1} << 62;
inline constexpr std::int64_t max_boxes = 100'000'000;

/// Throws unless a grid of `side` cells on each axis has at most 2^`bits` cells.
inline std::size_t checked_cells(const std::string& key, std::int64_t side, int dimension,
                                 int bits) {
  Wide cells = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    cells *= static_cast<Wide>(side);
    if (cells > Wide{1} << bits) {
      refuse("{}: a grid of {}^{} cells is past the limit of 2^{}", key, side, dimension, bits);
    }
  }
  return static_cast<std::size_t>(cells);
}

/// The square root, rounded down.
inline Coord whole_root(Coord square) {
  Coord root = 0;
  for (Coord bit = Coord{1} << 31; bit != 0; bit /= 2) {
    if (Wide(root + bit) * Wide(root + bit) <= Wide(square)) root += bit;
  }
  return root;
}

inline Coord extent_of(const ParameterValues& values) { return values.integer("extent"); }

}  // namespace ndevm::generators
