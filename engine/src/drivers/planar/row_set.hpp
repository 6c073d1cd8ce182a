// Sets of rows for a sweep, as bit trees of 64 branches: every step costs a few word operations
// however the rows are spread.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "bits/bit_array.hpp"
#include "plan/rank_space.hpp"

namespace ndevm::detail::planar {

/// One bit a row at level 0, and one bit for each word of the level below at the others.
class BitLevels {
 public:
  /// For rows from 0 to `top`.
  explicit BitLevels(Key top) {
    std::array<std::size_t, 8> starts{};
    do {
      top /= 64;
      starts[count_ + 1] = starts[count_] + top + 1;
      ++count_;
    } while (top != 0);
    words_.assign(starts[count_], 0);
    for (int level = 0; level < count_; ++level) levels_[level] = words_.data() + starts[level];
  }
  BitLevels(const BitLevels&) = delete;
  BitLevels& operator=(const BitLevels&) = delete;
  ~BitLevels() = default;

  [[nodiscard]] int count() const { return count_; }
  /// The lowest levels, which every change updates, as a branch would mispredict.
  [[nodiscard]] int busy() const { return std::min(count_, 3); }
  /// The word that holds a bit of a level.
  [[nodiscard]] Word& word(int level, Key position) const { return levels_[level][position / 64]; }

 private:
  Buffer<Word> words_;
  std::array<Word*, 7> levels_{};
  int count_ = 0;
};

/// Always holds row 0 and a row above `top`, so that searches need no bounds.
class RowSet {
 public:
  explicit RowSet(Rank top) : bits_(Key{top} + 1) {
    toggle(0);
    toggle(top + 1);
  }

  void toggle(Rank row) {
    Key position = row;
    Word word = bits_.word(0, position) ^= bit(position);
    // Returns whether the word above has emptied or filled.
    const auto note_above = [&](int level) {
      position /= 64;
      Word& above = bits_.word(level, position);
      const bool was_empty = above == 0;
      word = above = (above & ~bit(position)) | (Word{word != 0} << (position % 64));
      return was_empty != (word == 0);
    };
    bool changed = false;
    for (int level = 1; level < bits_.busy(); ++level) changed = note_above(level);
    for (int level = bits_.busy(); changed && level < bits_.count(); ++level) {
      changed = note_above(level);
    }
  }

  void prefetch(Rank row) const { __builtin_prefetch(&bits_.word(0, row)); }

  [[nodiscard]] bool contains(Rank row) const { return (bits_.word(0, row) & bit(row)) != 0; }

  /// The first member above `row`.
  [[nodiscard]] Rank after(Rank row) const {
    Key position = row;
    int level = 0;
    Word word = 0;
    while ((word = bits_.word(level, position) & (~Word{1} << (position % 64))) == 0) {
      position /= 64;
      ++level;
    }
    position = position / 64 * 64 + std::countr_zero(word);
    while (level-- > 0)
      position = position * 64 + std::countr_zero(bits_.word(level, position * 64));
    return static_cast<Rank>(position);
  }

  /// The last member under `row`, which is not 0.
  [[nodiscard]] Rank before(Rank row) const {
    Key position = row;
    int level = 0;
    Word word = 0;
    while ((word = bits_.word(level, position) & (bit(position) - 1)) == 0) {
      position /= 64;
      ++level;
    }
    position = position / 64 * 64 + 63 - std::countl_zero(word);
    while (level-- > 0) {
      position = position * 64 + 63 - std::countl_zero(bits_.word(level, position * 64));
    }
    return static_cast<Rank>(position);
  }

 private:
  BitLevels bits_;
};

/// Whether an odd number of toggled rows lie at or under a row: that is, whether it is inside. At
/// each level a toggle flips the later bits of one word, so the answer is the XOR of one bit a
/// level.
class RowParity {
 public:
  explicit RowParity(Rank top) : bits_(top) {}

  /// Toggles both ends of a brink. From where they share a bit, the two cancel.
  void flip(Key low, Key high) {
    bits_.word(0, low) ^= ~Word{0} << (low % 64);
    bits_.word(0, high) ^= ~Word{0} << (high % 64);
    for (int level = 1; level < bits_.busy() || low / 64 != high / 64; ++level) {
      low /= 64;
      high /= 64;
      bits_.word(level, low) ^= ~Word{1} << (low % 64);
      bits_.word(level, high) ^= ~Word{1} << (high % 64);
    }
  }

  void prefetch(Rank row) const { __builtin_prefetch(&bits_.word(0, row)); }

  [[nodiscard]] bool odd(Rank row) const {
    Word parity = 0;
    Key position = row;
    for (int level = 0; level < bits_.count(); ++level, position /= 64) {
      parity ^= bits_.word(level, position) >> (position % 64);
    }
    return (parity & 1) != 0;
  }

 private:
  BitLevels bits_;
};

}  // namespace ndevm::detail::planar
