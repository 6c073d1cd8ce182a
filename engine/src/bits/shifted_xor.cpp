#include "bits/shifted_xor.hpp"

#include <algorithm>

#include "core/dispatch.hpp"

#ifdef NDEVM_AVX2
#include <immintrin.h>
#endif

namespace ndevm::detail {
namespace {

/// Merges the keys from `plain` on with those from `moved` on, the latter raised by a shift.
template <class Item>
struct Merge {
  const Item* plain;
  const Item* moved;
  Item* out;

  static constexpr int sign_bit = 8 * sizeof(Item) - 1;

  void step(Item shift) {
    const Item one = *plain;
    const Item other = *moved + shift;
    // The sign bits of the differences stand for comparisons, which a compiler would turn into
    // branches that mostly mispredict.
    const Item one_lower = (one - other) >> sign_bit;
    const Item other_lower = (other - one) >> sign_bit;
    *out = other + ((one - other) & -one_lower);
    out += one_lower + other_lower;
    plain += 1 - other_lower;
    moved += 1 - one_lower;
  }
  [[nodiscard]] std::size_t left_before(const Merge& next) const {
    return static_cast<std::size_t>((next.plain - plain) + (next.moved - moved));
  }
};

/// Writes keys XOR (keys + shift), and returns its end. A sentinel follows the keys. Each step of a
/// merge waits for the one before, so three parts of the range advance side by side.
template <class Item>
Item* xor_with_shifted(std::span<const Item> keys, Item shift, Item* out) {
  using Part = Merge<Item>;
  const Item* const begin = keys.data();
  const auto start_at = [&](std::size_t moved) {
    const Item* const plain =
        std::lower_bound(begin + moved, begin + keys.size(), begin[moved] + shift);
    return Part{plain, begin + moved, out + (plain - begin) + moved};
  };
  const std::array<Part, 4> starts{Part{begin, begin, out}, start_at(keys.size() / 3),
                                   start_at(2 * keys.size() / 3), start_at(keys.size())};
  Part first = starts[0];
  Part second = starts[1];
  Part third = starts[2];
  while (true) {
    std::size_t steps = std::min({first.left_before(starts[1]), second.left_before(starts[2]),
                                  third.left_before(starts[3])}) /
                        2;
    if (steps < 4) break;
    for (; steps > 0; --steps) {
      first.step(shift);
      second.step(shift);
      third.step(shift);
    }
  }
  while (first.left_before(starts[1]) != 0) first.step(shift);
  while (second.left_before(starts[2]) != 0) second.step(shift);
  while (third.left_before(starts[3]) != 0) third.step(shift);

  out = first.out;
  for (const std::span<Item> part :
       {std::span(starts[1].out, second.out), {starts[2].out, third.out}}) {
    std::memmove(out, part.data(), part.size_bytes());
    out += part.size();
  }
  return out;
}

#ifdef NDEVM_AVX2
[[NDEVM_AVX2]] inline __m256i eight_keys_at(const std::uint32_t* keys) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(keys));
}

[[NDEVM_AVX2]] inline void store_eight_keys(__m256i eight, std::uint32_t* out) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), eight);
}

[[NDEVM_AVX2]] inline unsigned true_lanes(__m256i comparison) {
  return _mm256_movemask_ps(_mm256_castsi256_ps(comparison));
}

/// Puts the greater of each key and its partner in the lanes of `Upper`.
template <int Upper>
[[NDEVM_AVX2]] inline __m256i order_partners(__m256i keys, __m256i partners) {
  return _mm256_blend_epi32(_mm256_min_epi32(keys, partners), _mm256_max_epi32(keys, partners),
                            Upper);
}

/// Sorts eight keys that rise and then fall, or the reverse (Batcher's bitonic merge).
[[NDEVM_AVX2]] inline __m256i sorted_bitonic(__m256i keys) {
  keys = order_partners<0xF0>(keys, _mm256_permute2x128_si256(keys, keys, 1));
  keys = order_partners<0xCC>(keys, _mm256_shuffle_epi32(keys, 0x4E));
  return order_partners<0xAA>(keys, _mm256_shuffle_epi32(keys, 0xB1));
}

/// Lay eight rising keys against eight falling ones: the lesser of each pair are the least eight of
/// all, and the comparison counts how many came from which list. Only that count holds up the next
/// step, and a second merge from the top down fills the wait. Sentinels lie on both sides.
[[NDEVM_AVX2]] void merge_with_shifted_avx2(std::span<const std::uint32_t> keys,
                                            std::uint32_t shift, std::uint32_t* out) {
  const __m256i raise = _mm256_set1_epi32(static_cast<int>(shift));
  const __m256i reverse = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
  const std::uint32_t* plain = keys.data();
  const std::uint32_t* moved = plain;
  const std::uint32_t* top_plain = plain + keys.size() - 8;
  const std::uint32_t* top_moved = top_plain;
  for (std::uint32_t* top = out + 2 * keys.size(); out < top; out += 8, top -= 8) {
    __m256i one = eight_keys_at(plain);
    __m256i other =
        _mm256_add_epi32(_mm256_permutevar8x32_epi32(eight_keys_at(moved), reverse), raise);
    int count = std::popcount(true_lanes(_mm256_cmpgt_epi32(one, other)));
    store_eight_keys(sorted_bitonic(_mm256_min_epi32(one, other)), out);
    moved += count;
    plain += 8 - count;

    one = eight_keys_at(top_plain);
    other = _mm256_add_epi32(_mm256_permutevar8x32_epi32(eight_keys_at(top_moved), reverse), raise);
    count = std::popcount(true_lanes(_mm256_cmpgt_epi32(one, other)));
    store_eight_keys(sorted_bitonic(_mm256_max_epi32(one, other)), top - 8);
    top_plain -= count;
    top_moved -= 8 - count;
  }
}

/// Copies the keys that equal neither neighbour, and returns the end. Eight equal sentinels follow.
[[NDEVM_AVX2]] std::uint32_t* copy_unpaired_avx2(std::span<const std::uint32_t> keys,
                                                 std::uint32_t* out) {
  // For each set of lanes to drop, the other lanes.
  static constexpr auto kept_lanes = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned dropped = 0; dropped < table.size(); ++dropped) {
      for (std::uint8_t lane = 0, kept = 0; lane < 8; ++lane) {
        if ((dropped >> lane & 1) == 0) table[dropped][kept++] = lane;
      }
    }
    return table;
  }();
  for (const std::uint32_t* at = keys.data(); at < keys.data() + keys.size(); at += 8) {
    const __m256i eight = eight_keys_at(at);
    const unsigned paired = true_lanes(_mm256_cmpeq_epi32(eight, eight_keys_at(at - 1)) |
                                       _mm256_cmpeq_epi32(eight, eight_keys_at(at + 1)));
    const __m256i lanes = _mm256_cvtepu8_epi32(_mm_loadu_si64(kept_lanes[paired].data()));
    store_eight_keys(_mm256_permutevar8x32_epi32(eight, lanes), out);
    out += 8 - std::popcount(paired);
  }
  return out;
}
#endif

}  // namespace

template <>
void ShiftedXor<Key>::apply(Key shift) {
  *(keys_.end() - margin) = Key{1} << key_bits;
  merged_.clear();
  Key* const out = merged_.room(2 * keys_.size()) + margin;
  merged_.end_at(vectorised<xor_with_shifted<Key>>(keys(), shift, out) + margin);
  keys_.swap(merged_);
}

template <>
void ShiftedXor<std::uint32_t>::apply(std::uint32_t shift) {
  // Lanes compare as signed numbers, so one sentinel is above all keys and its negation below.
  static constexpr std::uint32_t sentinel = 1U << key_bits;
  const auto add_sentinels = [](Buffer<std::uint32_t>& padded) {
    std::fill_n(padded.begin(), margin, -sentinel);
    std::fill_n(padded.end() - margin, margin, sentinel);
  };
  const std::size_t size = 2 * keys().size();
  add_sentinels(keys_);
  merged_.clear();
  merged_.resize(size + 2 * margin);
  const std::span merged(merged_.data() + margin, size);
  // Every path takes the same memory, so that peak bytes compare across processors.
  const auto room_for_keys = [&] {
    keys_.clear();
    return keys_.room(merged_.size()) + margin;
  };
#ifdef NDEVM_AVX2
  if (vector_path() != VectorPath::portable) {
    merge_with_shifted_avx2(keys(), shift, merged.data());
    add_sentinels(merged_);
    return keys_.end_at(copy_unpaired_avx2(merged, room_for_keys()) + margin);
  }
#endif
  std::uint32_t* const end = xor_with_shifted(keys(), shift, merged.data());
  keys_.end_at(std::copy(merged.data(), end, room_for_keys()) + margin);
}

}  // namespace ndevm::detail
