// Decimal coordinates, held exactly as integers times a common power of ten.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/formats/read.hpp"
#include "ndevm/formats/user_numbers.hpp"

namespace ndevm::formats {

inline constexpr int max_decimals = 60;

/// `value` times 10^places; none if that needs more than 64 bits.
std::optional<Coord> shifted_left(Coord value, int places);

class DecimalList {
 public:
  /// With `rounding`, numbers are rounded to that many places, halves away from zero.
  explicit DecimalList(std::optional<int> rounding) : rounding_(rounding) {}

  /// Takes a number as C spells it. Throws if it is none, or if the list would no longer fit 64
  /// bits; it is then as it was.
  void add(std::string_view text);

  [[nodiscard]] int decimals() const { return decimals_; }
  [[nodiscard]] const std::vector<Coord>& values() const { return values_; }

 private:
  std::optional<int> rounding_;
  int decimals_ = 0;
  std::vector<Coord> values_;
  Coord least_ = 0;
  Coord greatest_ = 0;
};

/// The coordinates that a file lists. They are exact where that fits 64 bits. Floats that are
/// printed in full often do not fit: those become their shortest decimals or, failing that, are
/// rounded to as many places as fit.
class CoordinateList {
 public:
  /// `rounding` is the user's, and then nothing else is tried.
  explicit CoordinateList(std::optional<int> rounding) : rounding_(rounding), exact_(rounding) {}

  /// Throws if `text` is no number, or too large at any number of places.
  void add(std::string_view text);

  /// `is_size` has an entry for each number of a box, whose two halves run over the axes alike.
  /// Floats leave `room` to be multiplied by so much. Throws if rounding would merge two
  /// coordinates of an axis, or take a size to zero.
  [[nodiscard]] Decimals fitted(const std::vector<bool>& is_size, Coord room = 1) const;

 private:
  std::optional<int> rounding_;
  DecimalList exact_;
  /// The numbers from the first that did not fit, and why it did not.
  std::vector<std::string> rest_;
  std::string misfit_;
};

/// Throws if a file lists more than the limit allows.
void check_vertex_count(std::uint64_t vertices, const Limits& limits);
[[noreturn]] void refuse_vertex_count(const Limits& limits);

}  // namespace ndevm::formats
