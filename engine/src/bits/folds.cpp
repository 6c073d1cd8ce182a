#include "bits/folds.hpp"

#include "bits/tile.hpp"
#include "core/dispatch.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

template <Fold How, class Bits>
[[gnu::always_inline]] inline Bits folded(const Bits& own, const Bits& below) {
  if constexpr (How == Fold::either) return own | below;
  if constexpr (How == Fold::both) return own & below;
  return own ^ below;
}

/// The tile that starts so many bits lower. Where the two loads overlap, they agree.
[[gnu::always_inline]] inline Tile load_tile_below(const Word* at, Key shift) {
  return load_tile(at, shift / 8) << shift % 8 | load_tile(at, shift / 8 + 1) >> (8 - shift % 8);
}

/// Downwards, so that every word is read before it is changed.
template <Fold How>
void fold_words(std::span<Word> words, Key shift) {
  const std::size_t skipped = std::min<Key>(shift / 64, words.size());
  Word* const stop = words.data() + skipped;
  Word* at = words.data() + words.size();
  const unsigned bits = shift % 64;
  if (shift % 8 == 0) {
    while (at - stop >= 4) {
      at -= 4;
      store_tile(at, folded<How>(load_tile(at), load_tile(at, shift / 8)));
    }
  } else {
    while (at - stop >= 4) {
      at -= 4;
      const Tile below =
          load_tile(at - skipped) << bits | load_tile(at - skipped - 1) >> (64 - bits);
      store_tile(at, folded<How>(load_tile(at), below));
    }
  }
  while (at-- != stop) {
    // Two shifts, because one by 64 is undefined.
    *at = folded<How>(*at, *(at - skipped) << bits | *(at - skipped - 1) >> 1 >> (63 - bits));
  }
  if constexpr (How == Fold::both) std::fill_n(words.data(), skipped, 0);
}

/// Folds in the bits `near` and `far` lower in one pass, where `far` is at most twice `near`.
template <Fold How>
void fold_words_twice(std::span<Word> words, Key near, Key far) {
  Word* const stop = words.data() + std::min<Key>(far / 64, words.size());
  Word* at = words.data() + words.size();
  if ((near | far) % 8 == 0) {
    while (at - stop >= 4) {
      at -= 4;
      const Tile below = folded<How>(load_tile(at, near / 8), load_tile(at, far / 8));
      store_tile(at, folded<How>(load_tile(at), below));
    }
  } else {
    while (at - stop >= 4) {
      at -= 4;
      const Tile below = folded<How>(load_tile_below(at, near), load_tile_below(at, far));
      store_tile(at, folded<How>(load_tile(at), below));
    }
  }
  for (const Key shift : {near, far - near}) fold_words<How>({words.data(), at}, shift);
}

}  // namespace

void fold_below(BitArray& bits, Fold fold, Key shift) {
  NDEVM_ASSERT(shift > 0);
  poll_interrupt(bits.size());
  const std::span<Word> words(bits);
  if (fold == Fold::different) return vectorised<fold_words<Fold::different>>(words, shift);
  if (fold == Fold::either) return vectorised<fold_words<Fold::either>>(words, shift);
  vectorised<fold_words<Fold::both>>(words, shift);
}

void fold_window(BitArray& bits, Fold fold, Key stride, Key length) {
  // Each pass triples the window. In the last the parts overlap, which does no harm.
  Key covered = 1;
  for (; 2 * covered < length; covered *= 3) {
    poll_interrupt(bits.size());
    const Key far = std::min(2 * covered, length - covered) * stride;
    if (fold == Fold::either) {
      vectorised<fold_words_twice<Fold::either>>(std::span(bits), covered * stride, far);
    } else {
      vectorised<fold_words_twice<Fold::both>>(std::span(bits), covered * stride, far);
    }
  }
  if (covered < length) fold_below(bits, fold, (length - covered) * stride);
}

}  // namespace ndevm::detail
