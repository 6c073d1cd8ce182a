#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace ndevm::detail {

static_assert(std::endian::native == std::endian::little, "rows of bits are written as bytes");

/// How many cells are tested at a time.
inline constexpr std::size_t flag_group = 32;

/// Bit i says whether flag(i) holds. Flags go to bytes first, which compilers do with vectors.
template <class Flag>
std::uint32_t flag_bits(const Flag& flag) {
  std::array<std::uint8_t, flag_group> flags;
  for (std::size_t index = 0; index < flag_group; ++index) flags[index] = flag(index) ? 255 : 0;
#ifdef __SSE2__
  const auto half = [&](std::size_t first) -> std::uint32_t {
    return _mm_movemask_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(&flags[first])));
  };
  return half(0) | half(16) << 16;
#else
  std::uint32_t bits = 0;
  int shift = 0;
  for (const auto eight : std::bit_cast<std::array<std::uint64_t, flag_group / 8> >(flags)) {
    // The product has byte i's flag at bit 56 + i, and no two of its terms meet to carry.
    bits |= static_cast<std::uint32_t>(((eight & 0x0101010101010101) * 0x0102040810204080) >> 56)
            << shift;
    shift += 8;
  }
  return bits;
#endif
}

/// Writes `count` bits, and zeros to the end of their last byte. group(i) gives those from i on.
template <class Group>
void write_flag_groups(std::size_t count, std::uint8_t* out, const Group& group) {
  std::size_t done = 0;
  for (; done + flag_group <= count; done += flag_group, out += flag_group / 8) {
    const std::uint32_t bits = group(done);
    std::memcpy(out, &bits, sizeof bits);
  }
  if (done == count) return;
  std::uint32_t bits = group(done) & ((1U << (count - done)) - 1);
  for (; done < count; done += 8, bits >>= 8) *out++ = static_cast<std::uint8_t>(bits);
}

}  // namespace ndevm::detail
