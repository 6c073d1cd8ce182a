// A point in rank space as bit fields of a few words, the first axis highest. Points then sort as
// their words do, and most shapes need just one word.
#pragma once

#include <array>
#include <compare>
#include <span>

#include "ndevm/detail/buffer.hpp"
#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

template <int Words>
struct Packed {
  std::array<Key, Words> words;

  /// Without a branch, which std::array's comparison has for each word.
  friend bool operator==(const Packed& left, const Packed& right) {
    Key difference = 0;
    for (int word = 0; word < Words; ++word) difference |= left.words[word] ^ right.words[word];
    return difference == 0;
  }
  friend bool operator<(const Packed& left, const Packed& right) {
    bool less = false;
    for (int word = Words - 1; word >= 0; --word) {
      const Key one = left.words[word];
      const Key other = right.words[word];
      less = (one < other) | ((one == other) & less);
    }
    return less;
  }
  friend Packed operator|(Packed left, const Packed& right) {
    for (int word = 0; word < Words; ++word) left.words[word] |= right.words[word];
    return left;
  }
  friend Packed operator^(Packed left, const Packed& right) {
    for (int word = 0; word < Words; ++word) left.words[word] ^= right.words[word];
    return left;
  }
  /// Itself if `wanted`, and else zero, without a branch.
  [[nodiscard]] Packed only_if(bool wanted) const {
    Packed kept = *this;
    for (Key& word : kept.words) word &= -static_cast<Key>(wanted);
    return kept;
  }
};

template <int Words>
using Points = std::span<const Packed<Words>>;

template <int Words>
struct Labelled {
  Packed<Words> point;
  std::uint32_t label;
};

/// Vertices sorted by point. Labels that `parents` unites belong to one component, whose extreme
/// vertices are the points that occur an odd number of times with those labels.
template <int Words>
struct PartialLabels {
  Buffer<Labelled<Words>> vertices;
  Buffer<std::uint32_t> parents;
};

}  // namespace ndevm::detail
