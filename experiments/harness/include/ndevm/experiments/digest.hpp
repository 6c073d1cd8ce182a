// What is kept of a result. Variants agree if their digests and facts do.
#pragma once

#include <concepts>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "ndevm/experiments/call.hpp"

namespace ndevm::experiments {

struct Answer {
  /// For fits against the output. The bundled operations count vertices, and a box as its 2^n.
  std::uint64_t output_size = 0;
  /// Of the whole result, and the same for all results that are right. Digest makes one.
  std::string digest;
  /// Exact values that a reader would quote, such as {"components", "62"}.
  std::map<std::string, std::string> facts{};
  /// Set by the harness, for Facts that stood in for a result.
  bool partial = false;
};

/// A 64-bit hash that is the same on every machine and in every release. It takes no floating-point
/// numbers, whose last bits differ between right answers: round them to whole numbers first.
class Digest {
 public:
  /// The order of these calls matters.
  Digest& add(std::integral auto number) { return add_word(static_cast<std::uint64_t>(number)); }
  Digest& add(std::string_view text);
  Digest& add(std::span<const std::int64_t> numbers);
  Digest& add(const Digest& part);
  /// For any type that has a function `add_to(Digest&, const Value&)`, as shapes and measures do.
  template <class Value>
  requires(!std::integral<Value>) && requires(Digest& digest, Value value) {
    add_to(digest, value);
  }
  Digest& add(const Value& value) {
    add_to(*this, value);
    return *this;
  }

  /// The order of these does not: for parts that each variant may list in its own way.
  Digest& add_unordered(const Digest& member);

  [[nodiscard]] std::string hex() const;

 private:
  Digest& add_word(std::uint64_t word);
  [[nodiscard]] std::uint64_t value() const;

  std::uint64_t sequence_ = 0;
  std::uint64_t members_ = 0;
};

/// For a result that its facts describe in full, such as one number.
Answer answer_of_facts(std::uint64_t output_size, const std::map<std::string, std::string>& facts);

Answer answer_of(const Facts& facts);

/// How `answer` differs from `expected`, on all that both know; empty if they agree.
std::string disagreement(const Answer& answer, const Answer& expected);

}  // namespace ndevm::experiments
