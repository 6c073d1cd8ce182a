// What is kept of a result. Variants agree if their digests and facts do.
#pragma once

#include <concepts>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/experiments/variant.hpp"
#include "ndevm/ndevm.hpp"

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
  Digest& add(std::span<const Coord> numbers);
  Digest& add(const Measure& measure);
  Digest& add(const Shape& shape);
  Digest& add(const Digest& part);

  /// The order of these does not: for parts that each variant may list in its own way.
  Digest& add_unordered(const Digest& member);

  [[nodiscard]] std::string hex() const;

 private:
  Digest& add_word(std::uint64_t word);
  [[nodiscard]] std::uint64_t value() const;

  std::uint64_t sequence_ = 0;
  std::uint64_t members_ = 0;
};

/// The result of an operation from a grid to a mask: a byte for each cell, in the grid's order,
/// that is not 0 where filled.
struct CellMask {
  std::vector<std::uint8_t> cells;
};

/// For a result that its facts describe in full, such as one number.
Answer answer_of_facts(std::uint64_t output_size, const std::map<std::string, std::string>& facts);

/// The facts are `extreme_vertices` and `content`.
Answer answer_of(const Shape& shape);
/// In any order. The fact is `boxes`.
Answer answer_of(const BoxList& boxes);
/// In any order. The fact is `components`.
Answer answer_of(const Components& components);
/// The facts are `components` and `content`.
Answer answer_of(const LabelImage& image);
/// The fact is `content`.
Answer answer_of(const CellMask& mask);
/// In any order. The facts are `vertices`, `edges`, and in 2D `edge_length`.
Answer answer_of(const Boundary& boundary);

}  // namespace ndevm::experiments
