// Decimal coordinates, held exactly as integers times a common power of ten.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

inline constexpr int max_decimals = 60;

/// `value` times 10^places; none if that needs more than 64 bits.
std::optional<Coord> shifted_left(Coord value, int places);

/// The shortest decimal of the Float that `text` prints in full, as "%.18e" and "%.17g" do. None if
/// `text` is no such print.
template <class Float>
std::optional<std::string> shortest_decimal(const std::string& text);

class DecimalList {
 public:
  /// With `rounding`, numbers are rounded to that many places, halves away from zero.
  explicit DecimalList(std::optional<int> rounding) : rounding_(rounding) {}

  /// Takes a number as C spells it. Throws if it is none, or if the list no longer fits 64 bits.
  void add(std::string_view text);

  [[nodiscard]] int decimals() const { return decimals_; }
  [[nodiscard]] const std::vector<Coord>& values() const { return values_; }

 private:
  std::optional<int> rounding_;
  int decimals_ = 0;
  std::vector<Coord> values_;
};

/// Throws if a file lists more than the limit allows.
void check_vertex_count(std::uint64_t vertices, const Limits& limits);
[[noreturn]] void refuse_vertex_count(const Limits& limits);

}  // namespace ndevm::formats
