#include "bits/short_positions.hpp"

#include <numeric>

#include "core/dispatch.hpp"

#ifdef NDEVM_AVX2
#include <immintrin.h>
#endif

namespace ndevm::detail {
namespace {

using EightShorts [[gnu::vector_size(16)]] = std::uint16_t;

/// For each byte: its set bits, how many are under each of its bits, and how many it has, in every
/// lane.
struct ByteListings {
  std::array<std::array<std::uint16_t, 8>, 256> positions{};
  std::array<std::array<std::uint16_t, 8>, 256> numbers{};
  std::array<std::array<std::uint16_t, 8>, 256> counts{};
};

alignas(64) constexpr ByteListings byte_listings = [] {
  ByteListings listings;
  for (unsigned byte = 0; byte < 256; ++byte) {
    std::uint16_t count = 0;
    for (std::uint16_t place = 0; place < 8; ++place) {
      listings.numbers[byte][place] = count;
      if ((byte >> place & 1) != 0) listings.positions[byte][count++] = place;
    }
    listings.counts[byte].fill(count);
  }
  return listings;
}();

void store_raised(const std::array<std::uint16_t, 8>& values, EightShorts raise,
                  std::uint16_t* out) {
  raise += std::bit_cast<EightShorts>(values);
  std::memcpy(out, &raise, sizeof raise);
}

/// The next store's place waits for this count, so an instruction beats the table. Plain x86-64 has
/// none.
template <bool CountsQuickly>
unsigned bits_in(unsigned byte) {
  return CountsQuickly ? std::popcount(byte) : byte_listings.counts[byte][0];
}

template <bool Numbered, bool CountsQuickly>
std::size_t list_by_bytes(std::span<const Word> words, std::uint16_t* out, std::uint16_t* numbers) {
  std::size_t count = 0;
  EightShorts base{};
  EightShorts number{};
  for (const Word word : words) {
    for (int shift = 0; shift < 64; shift += 8, base += 8) {
      const unsigned byte = word >> shift & 0xFF;
      store_raised(byte_listings.positions[byte], base, out + count);
      if constexpr (Numbered) {
        store_raised(byte_listings.numbers[byte], number, numbers);
        number += std::bit_cast<EightShorts>(byte_listings.counts[byte]);
        numbers += 8;
      }
      count += bits_in<CountsQuickly>(byte);
    }
  }
  return count;
}

#ifdef NDEVM_AVX512
/// Compressing rising numbers by a mask lists its bits, and expanding them numbers its bits.
template <bool Numbered>
[[NDEVM_AVX512]] std::size_t list_by_halves_avx512(std::span<const Word> words, std::uint16_t* out,
                                                   std::uint16_t* numbers) {
  static constexpr auto places = [] {
    std::array<std::uint16_t, 32> values{};
    std::iota(values.begin(), values.end(), 0);
    return values;
  }();
  const __m512i rising = _mm512_loadu_si512(places.data());
  __m512i positions = rising;
  std::size_t count = 0;
  for (const Word word : words) {
    for (const int shift : {0, 32}) {
      const auto half = static_cast<std::uint32_t>(word >> shift);
      _mm512_storeu_si512(out + count, _mm512_maskz_compress_epi16(half, positions));
      positions = _mm512_add_epi16(positions, _mm512_set1_epi16(32));
      if constexpr (Numbered) {
        const __m512i next = _mm512_add_epi16(rising, _mm512_set1_epi16(static_cast<short>(count)));
        _mm512_storeu_si512(numbers, _mm512_maskz_expand_epi16(half, next));
        numbers += 32;
      }
      count += std::popcount(half);
    }
  }
  return count;
}
#endif

template <bool Numbered>
std::size_t list_short(std::span<const Word> words, std::uint16_t* out, std::uint16_t* numbers) {
#ifdef NDEVM_AVX512
  if (vector_path() == VectorPath::avx512) {
    return list_by_halves_avx512<Numbered>(words, out, numbers);
  }
#endif
  if (vector_path() == VectorPath::portable) {
    return list_by_bytes<Numbered, false>(words, out, numbers);
  }
  return vectorised<list_by_bytes<Numbered, true>>(words, out, numbers);
}

#ifdef NDEVM_AVX2
/// Returns how many words it has dealt with.
[[NDEVM_AVX2]] std::size_t mark_occupied_avx2(std::span<const Word> words, std::uint8_t* marks) {
  const std::size_t whole = words.size() / 4 * 4;
#pragma GCC unroll 4
  for (std::size_t index = 0; index < whole; index += 4) {
    const __m256i four = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&words[index]));
    const int occupied = ~_mm256_movemask_epi8(_mm256_cmpeq_epi8(four, _mm256_setzero_si256()));
    std::memcpy(marks + index, &occupied, sizeof occupied);
  }
  return whole;
}
#endif

/// Writes a bit for each byte, set unless the byte is zero.
void mark_occupied(std::span<const Word> words, std::uint8_t* marks) {
  std::size_t index = 0;
#ifdef NDEVM_AVX2
  if (vector_path() != VectorPath::portable) index = mark_occupied_avx2(words, marks);
#endif
  for (; index < words.size(); ++index) {
    // The sum carries any low bit of a byte into its top one, and the product gathers those.
    constexpr Word low = 0x7F7F7F7F7F7F7F7F;
    const Word tops = (((words[index] & low) + low) | words[index]) & ~low;
    marks[index] = static_cast<std::uint8_t>(tops * 0x0002040810204081 >> 56);
  }
}

template <bool CountsQuickly>
std::size_t list_in_bytes(const std::uint8_t* bytes, std::span<const std::uint16_t> places,
                          std::uint16_t* out) {
  std::size_t count = 0;
#pragma GCC unroll 2
  for (const std::uint16_t place : places) {
    const unsigned byte = bytes[place];
    store_raised(byte_listings.positions[byte], (EightShorts{} + place) * 8, out + count);
    count += bits_in<CountsQuickly>(byte);
  }
  return count;
}

/// Where most bytes are zero, visits only the others. Finding those is the same job, on an array
/// an eighth as long.
template <std::size_t MostWords>
std::size_t list_skipping_zeros(std::span<const Word> words, std::uint16_t* out) {
  if constexpr (MostWords > 16) {
    if (words.size() > 16) {
      std::array<Word, MostWords / 8> storage;
      const std::span marks(storage.data(), words_for(8 * words.size()));
      marks.back() = 0;
      mark_occupied(words, reinterpret_cast<std::uint8_t*>(marks.data()));
      const std::size_t occupied = count_bits(marks);
      if (occupied == 0) return 0;
      if (occupied <= 3 * words.size()) {
        std::array<std::uint16_t, 8 * MostWords> places;
        const std::size_t count = list_skipping_zeros<MostWords / 8>(marks, places.data());
        const auto* const bytes = reinterpret_cast<const std::uint8_t*>(words.data());
        const std::span listed(places.data(), count);
        if (vector_path() == VectorPath::portable) return list_in_bytes<false>(bytes, listed, out);
        return vectorised<list_in_bytes<true>>(bytes, listed, out);
      }
    }
  }
  return list_short<false>(words, out, nullptr);
}

void write_widened(std::span<const std::uint16_t> positions, Key base, Key* __restrict out) {
  for (const std::uint16_t position : positions) *out++ = base + position;
}

}  // namespace

std::size_t list_short_positions(std::span<const Word> words, std::uint16_t* positions,
                                 std::uint16_t* numbers) {
  return numbers == nullptr ? list_skipping_zeros<most_short_words + 1>(words, positions)
                            : list_short<true>(words, positions, numbers);
}

void widen_positions(std::span<const std::uint16_t> positions, Key base, Key* out) {
  vectorised<write_widened>(positions, base, out);
}

}  // namespace ndevm::detail
