#include "decimal.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <tuple>

#include "ndevm/formats/user_numbers.hpp"
#include "ndevm/formats/write.hpp"
#include "ndevm/interrupt.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

/// digits * 10^exponent, without zeros at either end of the digits. Zero has no digits.
struct DecimalParts {
  bool negative = false;
  std::string digits;
  std::int64_t exponent = 0;

  void normalise() {
    digits.erase(0, digits.find_first_not_of('0'));
    for (; digits.ends_with('0'); ++exponent) digits.pop_back();
    if (digits.empty()) *this = {};
  }

  bool operator==(const DecimalParts&) const = default;

  void round_to(int places) {
    const std::int64_t dropped = -exponent - places;
    if (dropped <= 0) return;
    const std::int64_t kept = std::ssize(digits) - dropped;
    const bool up = kept >= 0 && digits[kept] >= '5';
    digits = "0" + digits.substr(0, std::max<std::int64_t>(kept, 0));
    exponent = -places;
    if (up) {
      for (; digits.back() == '9'; ++exponent) digits.pop_back();
      ++digits.back();
    }
    normalise();
  }

  [[nodiscard]] std::optional<Coord> times_ten_to(int places) const {
    if (digits.empty()) return 0;
    const auto value = parse_number<Coord>((negative ? "-" : "") + digits);
    if (!value || exponent + places > 19) return std::nullopt;
    return shifted_left(*value, static_cast<int>(exponent + places));
  }
};

DecimalParts split_decimal(std::string_view text) {
  DecimalParts parts{.negative = text.starts_with('-')};
  const std::size_t letter = text.find_first_of("eE");
  const auto exponent =
      letter == std::string_view::npos ? 0 : parse_number<int>(text.substr(letter + 1));
  parts.digits = text.substr(0, letter).substr(parts.negative || text.starts_with('+') ? 1 : 0);
  if (const std::size_t point = parts.digits.find('.'); point != std::string::npos) {
    parts.digits.erase(point, 1);
    parts.exponent = static_cast<std::int64_t>(point) - std::ssize(parts.digits);
  }
  if (!exponent || parts.digits.empty() ||
      parts.digits.find_first_not_of("0123456789") != std::string::npos) {
    refuse("{} is not a number", excerpt(text));
  }
  parts.exponent += *exponent;
  parts.normalise();
  return parts;
}

std::string with_point(std::string digits, int decimals) {
  if (decimals == 0) return digits;
  if (std::ssize(digits) <= decimals) digits.insert(0, decimals + 1 - digits.size(), '0');
  digits.insert(digits.size() - decimals, 1, '.');
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.ends_with('.')) digits.pop_back();
  return digits;
}

/// The shortest decimal of the Float that `text` prints in full, as "%.18e" and "%.17g" do. None if
/// `text` is no such print.
template <class Float>
std::optional<std::string> shortest_decimal(const std::string& text) {
  const auto value = parse_number<Float>(text);
  if (!value) return std::nullopt;
  const DecimalParts typed = split_decimal(text);
  if (typed.exponent >= 0 || typed.digits.size() > max_decimals) return std::nullopt;
  const DecimalParts printed =
      split_decimal(fmt::format("{:.{}e}", static_cast<double>(*value), typed.digits.size() - 1));
  if (printed.digits != typed.digits || printed.exponent != typed.exponent) return std::nullopt;
  return fmt::format("{}", *value);
}

std::optional<Decimals> decimals_if_they_fit(const std::vector<std::string>& texts,
                                             std::optional<int> rounding, Coord room) {
  DecimalList list(rounding);
  try {
    for (const std::string& text : texts) list.add(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
  const bool has_room = std::ranges::all_of(list.values(), [&](Coord value) {
    return value <= INT64_MAX / room && value >= INT64_MIN / room;
  });
  return has_room ? std::optional(Decimals{list.values(), list.decimals()}) : std::nullopt;
}

void refuse_merged_coordinates(const std::vector<std::string>& texts, const Decimals& rounded,
                               const std::vector<bool>& is_size) {
  const std::string zero = "0";
  std::map<std::pair<std::size_t, Coord>, const std::string*> seen;
  for (std::size_t at = 0; at < texts.size(); ++at) {
    const Coord value = rounded.values[at];
    const std::string* other = value == 0 ? &zero : &texts[at];
    if (!is_size[at % is_size.size()]) {
      other = seen.try_emplace({at % (is_size.size() / 2), value}, &texts[at]).first->second;
    }
    if (*other == texts[at] || split_decimal(*other) == split_decimal(texts[at])) continue;
    refuse(
        "{} and {} are the same at the decimal places that fit 64 bits; if they are meant to be, "
        "--decimals N rounds to N places",
        excerpt(*other), excerpt(texts[at]));
  }
}

}  // namespace

std::optional<Coord> shifted_left(Coord value, int places) {
  for (; places > 0 && value != 0; --places) {
    if (__builtin_mul_overflow(value, 10, &value)) return std::nullopt;
  }
  return value;
}

void DecimalList::add(std::string_view text) {
  detail::poll_interrupt(1);
  DecimalParts parts = split_decimal(text);
  if (rounding_) parts.round_to(*rounding_);
  const std::int64_t decimals = std::max<std::int64_t>(decimals_, -parts.exponent);
  const auto fitted = [&](std::optional<Coord> value) {
    if (value) return *value;
    if (decimals == 0) refuse("{} does not fit a 64-bit coordinate", excerpt(text));
    refuse(
        "with {}, the coordinates at {} decimal places do not fit 64 bits; --decimals N rounds "
        "them to N places",
        excerpt(text), decimals);
  };
  if (decimals > max_decimals) fitted(std::nullopt);
  const int added = static_cast<int>(decimals) - decimals_;
  const Coord value = fitted(parts.times_ten_to(decimals_ + added));
  std::tie(least_, greatest_) = std::pair(std::min(value, fitted(shifted_left(least_, added))),
                                          std::max(value, fitted(shifted_left(greatest_, added))));
  if (added > 0) {
    for (Coord& earlier : values_) earlier = fitted(shifted_left(earlier, added));
  }
  decimals_ += added;
  values_.push_back(value);
}

void CoordinateList::add(std::string_view text) {
  try {
    if (rest_.empty()) return exact_.add(text);
  } catch (const InputError& error) {
    if (rounding_) throw;
    misfit_ = error.what();
  }
  DecimalList(0).add(text);
  rest_.emplace_back(text);
}

Decimals CoordinateList::fitted(const std::vector<bool>& is_size, Coord room) const {
  if (rounding_ || (rest_.empty() && room == 1)) return {exact_.values(), exact_.decimals()};
  std::vector<std::string> typed;
  for (const Coord value : exact_.values()) typed.push_back(to_decimal(value, exact_.decimals()));
  typed.insert(typed.end(), rest_.begin(), rest_.end());

  std::vector<std::string> doubles = typed;
  for (std::string& text : doubles) text = shortest_decimal<double>(text).value_or(text);
  if (auto fit = decimals_if_they_fit(doubles, std::nullopt, room)) return std::move(*fit);
  std::vector<std::string> singles = doubles;
  double largest = 0;
  bool has_full_double = false;
  for (std::size_t at = 0; at < typed.size(); ++at) {
    singles[at] = shortest_decimal<float>(typed[at]).value_or(doubles[at]);
    largest = std::max(largest, std::abs(parse_number<double>(doubles[at]).value_or(0)));
    const DecimalParts parts = split_decimal(typed[at]);
    has_full_double = has_full_double || (parts.exponent < 0 && parts.digits.size() >= 15);
  }
  if (auto fit = decimals_if_they_fit(singles, std::nullopt, room)) return std::move(*fit);

  // Short numbers were typed, and are meant exactly.
  const double most_places = std::min<double>(max_decimals, 19 - std::log10(largest));
  for (int places = static_cast<int>(most_places); has_full_double && places >= 0; --places) {
    if (auto fit = decimals_if_they_fit(doubles, places, room)) {
      refuse_merged_coordinates(doubles, *fit, is_size);
      return std::move(*fit);
    }
  }
  if (!rest_.empty()) throw InputError(misfit_);
  return {exact_.values(), exact_.decimals()};
}

void refuse_vertex_count(const Limits& limits) {
  refuse("past the limit of {} vertices (a box counts as its corners); --max-vertices raises it",
         limits.max_vertices);
}

PlacedNumber place_number(const std::string& text, int decimals) {
  DecimalParts parts = split_decimal(text);
  if (-parts.exponent > decimals)
    parts = split_decimal(shortest_decimal<double>(text).value_or(text));
  const std::int64_t dropped = -parts.exponent - decimals;
  if (dropped > 0) {
    parts.digits.resize(std::max<std::int64_t>(std::ssize(parts.digits) - dropped, 0));
    parts.exponent = -decimals;
  }
  const std::optional<Coord> whole = parts.times_ten_to(decimals);
  PlacedNumber placed{.is_between = dropped > 0};
  if (!whole ||
      __builtin_sub_overflow(*whole, parts.negative && placed.is_between ? 1 : 0, &placed.floor)) {
    refuse("{} does not fit a 64-bit coordinate", excerpt(text));
  }
  return placed;
}

Measure measure_reaching(std::string_view text, int decimals) {
  const DecimalParts parts = split_decimal(text);
  if (parts.digits.empty()) return Measure();
  if (parts.negative) refuse("{} is below 0", excerpt(text));
  const std::int64_t whole_digits = std::ssize(parts.digits) + parts.exponent + decimals;
  try {
    Measure least;
    for (std::int64_t at = 0; at < whole_digits; ++at) {
      least *= Measure(10);
      if (at < std::ssize(parts.digits)) least += Measure(parts.digits[at] - '0');
    }
    return whole_digits < std::ssize(parts.digits) ? least + Measure(1) : least;
  } catch (const std::overflow_error&) {
    Measure::Limbs largest;
    largest.fill(~std::uint64_t{0});
    return Measure(largest);
  }
}

void check_vertex_count(std::uint64_t vertices, const Limits& limits) {
  if (vertices > limits.max_vertices) refuse_vertex_count(limits);
}

std::string to_decimal(const Measure& value, int decimals) {
  return with_point(value.to_string(), decimals);
}

std::string to_decimal(Coord value, int decimals) {
  const fmt::format_int text(value);
  if (value >= 0) return with_point(text.str(), decimals);
  return "-" + with_point(text.c_str() + 1, decimals);
}

}  // namespace ndevm::formats
