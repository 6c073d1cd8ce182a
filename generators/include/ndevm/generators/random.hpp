// Random numbers of our own: the standard library's distributions differ between implementations.
// Any change here changes every stored seed's shapes.
#pragma once

#include <cstdint>
#include <string_view>

namespace ndevm::generators {

using Wide = __uint128_t;

/// Ends included.
struct Range {
  std::int64_t low = 0;
  std::int64_t high = 0;

  friend bool operator==(const Range&, const Range&) = default;
};

/// SplitMix64 (Steele, Lea and Flood 2014).
class Random {
 public:
  explicit Random(std::uint64_t state = 0) : state_(state) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31);
  }

  /// An unrelated stream for each key.
  [[nodiscard]] Random branch(std::uint64_t key) const {
    return Random(Random(Random(state_).next() ^ key).next());
  }
  [[nodiscard]] Random branch(std::string_view key) const {
    Random stream = branch(key.size());
    for (const unsigned char letter : key) stream = stream.branch(letter);
    return stream;
  }

  /// Uniform on 0..bound-1, by multiplying and rejecting (Lemire 2019).
  std::uint64_t below(std::uint64_t bound) {
    Wide product = Wide{next()} * bound;
    if (static_cast<std::uint64_t>(product) < bound) {
      const std::uint64_t biased = -bound % bound;
      while (static_cast<std::uint64_t>(product) < biased) product = Wide{next()} * bound;
    }
    return static_cast<std::uint64_t>(product >> 64);
  }

  /// A range of one value draws nothing.
  std::int64_t in(Range range) {
    if (range.low == range.high) return range.low;
    return range.low + static_cast<std::int64_t>(below(range.high - range.low + 1));
  }

 private:
  std::uint64_t state_;
};

}  // namespace ndevm::generators
