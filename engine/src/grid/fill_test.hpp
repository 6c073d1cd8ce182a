// A threshold as a test on one cell, in a form that vector instructions can make.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>

#include "grid/cell_reader.hpp"

namespace ndevm::detail {

inline void check_threshold(Threshold threshold) {
  if (threshold && std::isnan(*threshold)) {
    throw std::invalid_argument("the threshold is not a number");
  }
}

/// The integers from `low` to `low + span`. The range may wrap round, so one unsigned comparison
/// serves for either sign, for a negative slope, and for "not zero".
template <class Bits>
struct RangeTest {
  using Cell = Bits;
  bool operator()(Cell cell) const { return static_cast<Cell>(cell - low) <= span; }

  Cell low;
  Cell span;
};

/// NaN fails the first comparison as a cell, and passes the second as `except`.
template <class Real>
struct RealTest {
  using Cell = Real;
  bool operator()(Cell cell) const { return (cell >= least) & (cell != except); }

  Cell least;
  Cell except;
};

template <class Real>
RealTest<Real> real_test(Threshold threshold) {
  using Limits = std::numeric_limits<Real>;
  if (!threshold) return {-Limits::infinity(), 0};
  const auto from = [](Real least) { return RealTest<Real>{least, Limits::quiet_NaN()}; };
  if (*threshold > Limits::max()) return from(Limits::infinity());
  if (*threshold < Limits::lowest()) {
    return from(std::isinf(*threshold) ? -Limits::infinity() : Limits::lowest());
  }
  const auto rounded = static_cast<Real>(*threshold);
  return from(*threshold > 0 ? std::max(rounded, Limits::denorm_min()) : rounded);
}

/// None if no cell can be filled. Slope and intercept must be finite: then values only rise or only
/// fall with what is stored, and bisection finds where they pass a bound.
template <class Stored, class Bits = std::make_unsigned_t<Stored>>
std::optional<RangeTest<Bits>> range_test(const GridView& grid, Threshold threshold) {
  constexpr Bits top = std::numeric_limits<Bits>::max();
  constexpr auto lowest = static_cast<Bits>(std::numeric_limits<Stored>::lowest());
  const bool falls = grid.slope < 0;
  // Ranks count the stored integers from the one of least value.
  const auto stored_at = [&](Bits rank) {
    return static_cast<Bits>(lowest + (falls ? top - rank : rank));
  };
  const auto first_rank = [&](const auto& passes) -> std::optional<Bits> {
    const auto passes_at = [&](Bits rank) {
      const auto stored = static_cast<Stored>(stored_at(rank));
      if (!is_scaled(grid)) return passes(static_cast<long double>(stored));
      return passes(scaled_value(stored, grid.slope, grid.intercept));
    };
    if (!passes_at(top)) return std::nullopt;
    Bits rank = top;
    for (Bits step = top / 2 + 1; step != 0; step /= 2) {
      if (passes_at(rank - step)) rank -= step;
    }
    return rank;
  };
  const auto ranks = [&](Bits first, Bits last) {
    return RangeTest<Bits>{stored_at(falls ? last : first), static_cast<Bits>(last - first)};
  };
  if (threshold) {
    const long double least = is_scaled(grid) ? real_test<double>(threshold).least : *threshold;
    const auto first = first_rank([&](long double value) { return value >= least; });
    return first ? std::optional(ranks(*first, top)) : std::nullopt;
  }
  const auto zero = first_rank([](long double value) { return value >= 0; });
  const auto positive = first_rank([](long double value) { return value > 0; });
  if (!zero) return ranks(0, top);
  if (*zero == 0 && !positive) return std::nullopt;
  return ranks(positive.value_or(0), *zero - 1);
}

}  // namespace ndevm::detail
