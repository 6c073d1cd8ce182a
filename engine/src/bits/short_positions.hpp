// Listing the set bits of a small array. Positions of 16 bits are written many at a time,
// in the same steps for every byte, so no branch can mispredict.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

inline constexpr std::size_t most_short_words = (1 << 16) / 64 - 1;

/// Replaces `positions` by those of the set bits. If `numbers` is given, it has a place for every
/// bit, and those of the set bits receive their places in the list.
void list_short_positions(std::span<const Word> words, Buffer<std::uint16_t>& positions,
                          std::uint16_t* numbers = nullptr);

}  // namespace ndevm::detail
