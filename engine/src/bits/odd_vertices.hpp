// Cancelling equal vertices in pairs.
#pragma once

#include "bits/bit_array.hpp"
#include "core/storage.hpp"

namespace ndevm::detail {

/// Sorts vertices and keeps those that occur an odd number of times. On a small lattice, flipping a
/// bit for each does both.
inline void cancel_repeated_vertices(const Frame& frame, Buffer<Key>& words) {
  if (!frame.packed || frame.points() / 64 > 2 * words.size()) {
    return keep_odd_vertices(frame, words, 0);
  }
  Buffer<Word> odd(words_for(frame.points()), 0);
  for (const Key key : words) odd[key / 64] ^= bit(key);
  words.clear();
  append_positions(odd, 0, words);
}

}  // namespace ndevm::detail
