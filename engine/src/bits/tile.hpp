// Four words at once. The compiler makes one AVX2 register of them, or two narrower ones.
#pragma once

#include <cstring>

#include "bits/bit_array.hpp"

// Functions that pass a tile are always inlined, so no calling convention applies to them.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace ndevm::detail {

using Tile = Word __attribute__((vector_size(32)));

inline constexpr std::size_t tile_words = 4;
inline constexpr Key tile_bits = 256;

/// From any address: a shift by whole bytes is just a load from further back.
[[gnu::always_inline]] inline Tile load_tile(const void* from, std::size_t bytes_back = 0) {
  Tile tile;
  std::memcpy(&tile, static_cast<const char*>(from) - bytes_back, sizeof tile);
  return tile;
}

[[gnu::always_inline]] inline void store_tile(Word* to, const Tile& tile) {
  std::memcpy(to, &tile, sizeof tile);
}

[[gnu::always_inline]] inline Word any_lane(const Tile& tile) {
  return tile[0] | tile[1] | tile[2] | tile[3];
}

/// Ones from a byte on, for 0 to 32: a window that slides over 32 zeros and then 32 ones.
[[gnu::always_inline]] inline Tile ones_from_byte(std::size_t byte) {
  constexpr Word ones = ~Word{0};
  alignas(64) static constexpr std::array<Word, 8> ramp{0, 0, 0, 0, ones, ones, ones, ones};
  return load_tile(&ramp[4], byte);
}

}  // namespace ndevm::detail
