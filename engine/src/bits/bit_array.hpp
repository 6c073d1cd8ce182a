// Flat bit arrays over a packed frame: a vertex's key is its bit's position, and a cell has the
// position of its low corner. The last layer on each axis holds no cell, so shifting the whole
// array by an axis's stride never carries a cell from one row into the next.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "ndevm/detail/buffer.hpp"
#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

using Word = std::uint64_t;

constexpr Word bit(Key position) { return Word{1} << (position % 64); }
constexpr std::size_t words_for(Key bits) { return (bits + 63) / 64; }

/// Words between margins of zeros, so that shifted reads need no bounds checks.
class BitArray {
 public:
  BitArray() = default;
  explicit BitArray(const Frame& lattice) { reset(words_for(lattice.points()), reach(lattice, 0)); }

  /// The longest shift between neighbouring cells on the axes from `first_axis` on.
  static Key reach(const Frame& lattice, int first_axis) {
    Key sum = 0;
    for (int axis = first_axis; axis < lattice.dimension; ++axis) sum += lattice.stride[axis];
    return sum;
  }

  /// Gives `size` words that hold anything, and margins for shifts of up to `reach` bits.
  void resize(std::size_t size, Key reach) {
    size_ = size;
    const std::size_t margin = reach / 64 + 2;
    storage_.clear();
    storage_.resize(size + 2 * margin + 3);
    // Words start on 32 bytes, so that no vector of them straddles two cache lines.
    margin_ = margin + (-(reinterpret_cast<std::uintptr_t>(storage_.data()) / 8 + margin) & 3);
    std::fill_n(data() - margin, margin, 0);
    std::fill_n(end(), margin, 0);
  }
  /// Takes in one word of the upper margin, so that a run to the very last bit has an end.
  void extend_into_margin() { ++size_; }
  /// The same with all bits clear.
  void reset(std::size_t size, Key reach) {
    resize(size, reach);
    std::fill_n(data(), size, 0);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  Word* data() { return storage_.data() + margin_; }
  Word* begin() { return data(); }
  Word* end() { return data() + size_; }
  [[nodiscard]] const Word* data() const { return storage_.data() + margin_; }
  [[nodiscard]] const Word* begin() const { return data(); }
  [[nodiscard]] const Word* end() const { return data() + size_; }

 private:
  Buffer<Word> storage_;
  std::size_t margin_ = 0;
  std::size_t size_ = 0;
};

/// Reads an array as if bit p held its bit p + offset.
class Shifted {
 public:
  Shifted(const Word* words, std::int64_t offset)
      : words_(words + (offset >> 6)), bits_(static_cast<unsigned>(offset & 63)) {}

  /// Each cell's neighbour on the low side, or on the high side.
  static Shifted below(const Word* words, Key stride) {
    return {words, -static_cast<std::int64_t>(stride)};
  }
  static Shifted above(const Word* words, Key stride) {
    return {words, static_cast<std::int64_t>(stride)};
  }

  /// The second word is shifted in two steps, because a shift by 64 is undefined.
  Word operator[](std::size_t index) const {
    return (words_[index] >> bits_) | (words_[index + 1] << 1 << (63 - bits_));
  }

 private:
  const Word* words_;
  unsigned bits_;
};

/// Counts the set bits up to any position in constant time.
class BitRanks {
 public:
  /// Two pointers that a kernel can hold in registers.
  struct Reader {
    const Word* words;
    const std::uint32_t* before;

    /// The position's own bit is included: the shift moves it to the top, and drops those above.
    [[nodiscard]] std::uint32_t up_to(Key position) const {
      return before[position / 64] + std::popcount(words[position / 64] << (~position % 64));
    }
  };

  /// The words must outlive the index. Returns the number of set bits.
  std::size_t index(std::span<const Word> words);
  [[nodiscard]] Reader reader() const { return {words_, before_.data()}; }

 private:
  const Word* words_ = nullptr;
  Buffer<std::uint32_t> before_;
};

std::size_t count_bits(std::span<const Word> words);

/// How much room past its result `append_positions` asks for.
inline constexpr int position_slack = 16;

/// Appends base + the position of each set bit.
void append_positions(std::span<const Word> words, Key base, Buffer<Key>& positions);

/// Sets the bits from `first` up to `end`, which is above it.
inline void set_range(Word* words, Key first, Key end) {
  Word mask = ~Word{0} << (first % 64);
  for (; first / 64 < end / 64; first += 64, mask = ~Word{0}) words[first / 64] |= mask;
  words[first / 64] |= mask & (bit(end) - 1);
}

}  // namespace ndevm::detail
