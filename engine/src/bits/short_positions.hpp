// Listing the set bits of a small array. Positions of 16 bits are written many at a time,
// in the same steps for every byte, so no branch can mispredict.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

inline constexpr std::size_t most_short_words = (1 << 16) / 64 - 1;

/// Writes the positions of the set bits of up to `most_short_words` words, and returns their count.
/// `positions` has a place for every bit. So has `numbers`, if given, and those of the set bits
/// receive their places in the list.
std::size_t list_short_positions(std::span<const Word> words, std::uint16_t* positions,
                                 std::uint16_t* numbers = nullptr);

/// Writes base + each position.
void widen_positions(std::span<const std::uint16_t> positions, Key base, Key* out);

}  // namespace ndevm::detail
