// Random numbers of our own: the standard library's distributions differ between implementations.
// Any change here changes every stored seed's shapes.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string_view>

#include "ndevm/support/parameters.hpp"

namespace ndevm::generators {

using Range = IntegerRange;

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
    using Wide = __uint128_t;
    if (bound == 0) throw std::invalid_argument("no number is below 0");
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
    if (range.low > range.high) throw std::invalid_argument("the range to draw from is reversed");
    const auto low = static_cast<std::uint64_t>(range.low);
    const std::uint64_t count = static_cast<std::uint64_t>(range.high) - low + 1;
    return static_cast<std::int64_t>(low + (count == 0 ? next() : below(count)));
  }

 private:
  std::uint64_t state_;
};

}  // namespace ndevm::generators
