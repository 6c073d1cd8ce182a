// Numbers as C spells them, whatever the locale: 12, -3, +2.5, 1e-9 and, for a real type, inf and
// nan. Blanks are no part of a number, and one that does not fit the type is none.
#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace ndevm {

/// Takes the number at the start of `text` off it, as the 10 of "10ms". Without one, `text` stays.
/// A whole type may be given a base: take_number<unsigned>(text, 16).
template <class Number, class... Base>
std::optional<Number> take_number(std::string_view& text, Base... base) {
  const std::size_t plus = text.starts_with('+') && !text.starts_with("+-") ? 1 : 0;
  Number value{};
  const auto [end, error] =
      std::from_chars(text.data() + plus, text.data() + text.size(), value, base...);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(end - text.data());
  return value;
}

/// None unless all of `text` is one number.
template <class Number, class... Base>
std::optional<Number> parse_number(std::string_view text, Base... base) {
  const std::optional<Number> value = take_number<Number>(text, base...);
  return text.empty() ? value : std::nullopt;
}

}  // namespace ndevm
