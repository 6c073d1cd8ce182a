#include "bits/bit_array.hpp"

#include <numeric>

#include "bits/short_positions.hpp"
#include "bits/tile.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"

#ifdef NDEVM_AVX512
#include <immintrin.h>
#endif

namespace ndevm::detail {
namespace {

std::size_t count_before(std::span<const Word> words, std::uint32_t* before) {
  std::size_t count = 0;
  for (const Word word : words) {
    *before++ = static_cast<std::uint32_t>(count);
    count += std::popcount(word);
  }
  return count;
}

std::size_t count_all(std::span<const Word> words) {
  std::size_t count = 0;
  for (const Word word : words) count += std::popcount(word);
  return count;
}

/// Adds two tiles to a sum, bit by bit, and returns the carries.
[[gnu::always_inline]] inline Tile add_to_tile(Tile& sum, const Tile& one, const Tile& other) {
  const Tile partial = one ^ other;
  const Tile carries = (one & other) | (partial & sum);
  sum ^= partial;
  return carries;
}

/// Keeps a binary counter for each of a tile's bits, and counts only what overflows it (Harley and
/// Seal). That takes a count for every eighth word.
std::size_t count_by_tiles(std::span<const Word> words) {
  const auto count_of = [](const Tile& tile) -> std::size_t {
    return std::popcount(tile[0]) + std::popcount(tile[1]) + std::popcount(tile[2]) +
           std::popcount(tile[3]);
  };
  std::array<Tile, 3> digits{};
  std::size_t eights = 0;
  for (; words.size() >= 8 * tile_words; words = words.subspan(8 * tile_words)) {
    std::array<Tile, 4> twos;
    for (std::size_t pair = 0; pair < twos.size(); ++pair) {
      twos[pair] = add_to_tile(digits[0], load_tile(&words[2 * pair * tile_words]),
                               load_tile(&words[(2 * pair + 1) * tile_words]));
    }
    const Tile fours = add_to_tile(digits[1], twos[0], twos[1]);
    eights += count_of(add_to_tile(digits[2], fours, add_to_tile(digits[1], twos[2], twos[3])));
  }
  return 8 * eights + 4 * count_of(digits[2]) + 2 * count_of(digits[1]) + count_of(digits[0]) +
         count_all(words);
}

/// Writes `Batch` positions at a time whether or not the word has that many, since a loop over
/// single bits would mispredict at the end of nearly every word.
template <int Batch>
void write_positions(std::span<const Word> words, Key base, Key* out) {
  for (Word word : words) {
    Key* const end = out + std::popcount(word);
    do {
      for (int step = 0; step < Batch; ++step) {
        // Unless it knows that a bit is set, GCC tests for none, with a branch at every step.
        out[step] = base + std::countr_zero(word | bit(63));
        word &= word - 1;
      }
      out += Batch;
    } while (word != 0);
    out = end;
    base += 64;
  }
}

/// For arrays that are mostly zero: lists the other words first, without a branch.
template <int Batch>
void write_rare_positions(std::span<const Word> words, Key base, Key* out) {
  constexpr std::size_t block = 256;
  std::array<std::uint32_t, block> occupied;
  for (std::size_t first = 0; first < words.size(); first += block) {
    const Word* const part = words.data() + first;
    const std::size_t size = std::min(block, words.size() - first);
    std::size_t count = 0;
    for (std::uint32_t index = 0; index < size; ++index) {
      occupied[count] = index;
      count += static_cast<std::size_t>(part[index] != 0);
    }
    for (const std::uint32_t index : std::span(occupied).first(count)) {
      write_positions<Batch>({part + index, 1}, base + 64 * (first + index), out);
      out += std::popcount(part[index]);
    }
  }
}

#ifdef NDEVM_AVX2
[[NDEVM_AVX2]] void write_positions_avx2(std::span<const Word> words, Key base, Key* out) {
  constexpr std::size_t block = 512;
  std::array<std::uint16_t, 64 * block> listed;
  for (std::size_t first = 0; first < words.size(); first += block) {
    const std::size_t count = list_short_positions(
        words.subspan(first, std::min(block, words.size() - first)), listed.data());
    widen_positions({listed.data(), count}, base + 64 * first, out);
    out += count;
  }
}

[[NDEVM_AVX512, gnu::flatten]] std::size_t count_all_avx512(std::span<const Word> words) {
  return count_all(words);
}

/// One instruction lists all of a word's set bits, as bytes.
[[NDEVM_AVX512]] inline Key* write_word_avx512(Word word, Key base, Key* out) {
  static constexpr auto places = [] {
    std::array<std::uint8_t, 64> bytes{};
    std::iota(bytes.begin(), bytes.end(), 0);
    return bytes;
  }();
  const __m512i bases = _mm512_set1_epi64(static_cast<std::int64_t>(base));
  __m512i listed = _mm512_maskz_compress_epi8(word, _mm512_loadu_si512(places.data()));
  Key* const end = out + std::popcount(word);
  do {
    for (int half = 0; half < 2; ++half, out += 8) {
      const __m128i eight = _mm_set1_epi64x(listed[0]);
      _mm512_storeu_si512(out, bases + _mm512_maskz_cvtepu8_epi64(0xFF, eight));
      listed = _mm512_maskz_alignr_epi64(0xFF, listed, listed, 1);
    }
  } while (out < end);
  return end;
}

[[NDEVM_AVX512]] void write_positions_avx512(std::span<const Word> words, Key base, Key* out) {
  for (std::size_t first = 0; first < words.size(); first += 64) {
    const Word* const part = words.data() + first;
    const std::size_t size = std::min<std::size_t>(64, words.size() - first);
    const Word present = ~Word{0} >> (64 - size);
    Word occupied = 0;
    for (std::size_t index = 0; index < size; index += 8) {
      const __m512i eight =
          _mm512_maskz_loadu_epi64(static_cast<__mmask8>(present >> index), part + index);
      occupied |= Word{_mm512_test_epi64_mask(eight, eight)} << index;
    }
    for (; occupied != 0; occupied &= occupied - 1) {
      const int index = std::countr_zero(occupied);
      out = write_word_avx512(part[index], base + 64 * (first + index), out);
    }
  }
}
#endif

void write_counted_positions(std::span<const Word> words, std::size_t count, Key base, Key* out) {
#ifdef NDEVM_AVX512
  if (vector_path() == VectorPath::avx512) return write_positions_avx512(words, base, out);
  if (vector_path() == VectorPath::avx2) {
    // A few words do not repay the three lists.
    if (words.size() <= 16) return with_avx2<write_positions<4>>(words, base, out);
    return write_positions_avx2(words, base, out);
  }
#endif
  if (count > 6 * words.size()) return write_positions<8>(words, base, out);
  if (count > words.size()) return write_rare_positions<8>(words, base, out);
  write_rare_positions<4>(words, base, out);
}

}  // namespace

std::size_t BitRanks::index(std::span<const Word> words) {
  words_ = words.data();
  before_.clear();
  before_.resize(words.size());
  return checked_index(vectorised<count_before>(words, before_.data()));
}

std::size_t count_bits(std::span<const Word> words) {
#ifdef NDEVM_AVX512
  if (vector_path() == VectorPath::avx512) return count_all_avx512(words);
#endif
  return words.size() < 128 ? vectorised<count_all>(words) : vectorised<count_by_tiles>(words);
}

void append_positions(std::span<const Word> words, Key base, Buffer<Key>& positions) {
  const std::size_t count = count_bits(words);
  if (count == 0) return;
  Key* const out = positions.room(count + position_slack);
  write_counted_positions(words, count, base, out);
  positions.end_at(out + count);
}

}  // namespace ndevm::detail
