#include "ndevm/support/cell_number.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ndevm/support/column_names.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm {
namespace {

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::size_t move_digits(std::string_view& text, std::string& out) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  out += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

void move_sign(std::string_view& text, std::string& out) {
  if (take_prefix(text, "-") || take_prefix(text, "\u2212") || take_prefix(text, "\u2013")) {
    out += '-';
  } else {
    take_prefix(text, "+");
  }
}

bool take_group_mark(std::string_view& text, char decimal_mark) {
  for (const char* mark :
       {decimal_mark == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"}) {
    if (take_prefix(text, mark)) return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> plain_number(std::string_view text, char decimal_mark) {
  std::string plain;
  // Spreadsheets put an apostrophe before a number that is kept as text.
  take_prefix(text, "'");
  move_sign(text, plain);
  const bool may_group = !text.starts_with('0');
  std::size_t digits = move_digits(text, plain);
  while (may_group && digits >= 1 && digits <= 3 && take_group_mark(text, decimal_mark)) {
    if (move_digits(text, plain) != 3) return std::nullopt;
  }
  if (take_prefix(text, {&decimal_mark, 1})) {
    plain += '.';
    const std::size_t places = move_digits(text, plain);
    // "1." is a number, but "1," is an item of a list.
    if (places == 0 && decimal_mark == ',') return std::nullopt;
    digits += places;
  }
  if (digits == 0) return std::nullopt;
  if (take_prefix(text, "e") || take_prefix(text, "E")) {
    plain += 'e';
    move_sign(text, plain);
    if (move_digits(text, plain) == 0) return std::nullopt;
  }
  if (!text.empty()) return std::nullopt;
  return plain;
}

bool looks_numeric(std::string_view text) {
  return plain_number(text, '.') || plain_number(text, ',');
}

std::optional<double> time_unit(std::string_view name) {
  static const std::map<std::string, double, std::less<>> units{
      {"ps", 1e-3},         {"ns", 1},        {"nsec", 1},      {"nanosecond", 1},
      {"us", 1e3},          {"\u00B5s", 1e3}, {"\u03BCs", 1e3}, {"usec", 1e3},
      {"microsecond", 1e3}, {"ms", 1e6},      {"msec", 1e6},    {"millisecond", 1e6},
      {"s", 1e9},           {"sec", 1e9},     {"second", 1e9},  {"min", 6e10},
      {"minute", 6e10},     {"h", 3.6e12},    {"hr", 3.6e12},   {"hour", 3.6e12}};
  std::string word = lower_case(name);
  for (const std::string_view each : {"/op", "/iter", "/call"}) {
    if (word.ends_with(each)) word.resize(word.size() - each.size());
  }
  if (word.size() > 3 && word.ends_with('s')) word.pop_back();
  const auto found = units.find(word);
  if (found == units.end()) return std::nullopt;
  return found->second;
}

std::optional<double> size_unit(std::string_view name) {
  const std::string word = lower_case(name);
  if (word == "b" || word == "byte" || word == "bytes") return 1;
  // A small m would be metres, minutes or a thousandth.
  if (word.empty() || name == "m") return std::nullopt;
  const std::size_t prefix = std::string_view("kmgt").find(word[0]);
  const std::string rest = word.substr(1);
  const bool binary = rest == "i" || rest == "ib";
  if (prefix == std::string_view::npos || !(binary || rest.empty() || rest == "b")) {
    return std::nullopt;
  }
  return std::pow(binary ? 1024 : 1000, prefix + 1);
}

std::optional<RateUnit> rate_unit(std::string_view name) {
  const std::size_t slash = name.rfind('/');
  if (slash == std::string_view::npos || !time_unit(name.substr(slash + 1))) return std::nullopt;
  const std::string_view counted = trim(name.substr(0, slash));
  const auto is_calls = [](std::string_view word) {
    return is_one_of(lower_case(word),
                     "op ops operations call calls it iter iters iterations runs");
  };
  RateUnit rate{name.substr(slash + 1)};
  if (counted.empty() || is_calls(counted)) {
    rate.calls = 1;
  } else if (is_calls(counted.substr(1))) {
    rate.calls = size_unit(counted.substr(0, 1));
  }
  return rate;
}

NumberAndUnit split_unit(std::string_view text) {
  const std::string_view bare = text.ends_with(')') ? text.substr(0, text.rfind(" (")) : text;
  const auto split = [](std::string_view part) -> NumberAndUnit {
    const std::size_t end = part.find_last_of("0123456789") + 1;
    std::string_view unit = part.substr(end);
    if (!take_prefix(unit, "\u00A0")) take_prefix(unit, "\u202F");
    return {part.substr(0, end), trim(unit)};
  };
  NumberAndUnit parts = split(bare.substr(0, bare.find("\u00B1")));
  if (parts.unit.empty()) parts.unit = split(bare).unit;
  const bool known =
      parts.unit.empty() || time_unit(parts.unit) || size_unit(parts.unit) || rate_unit(parts.unit);
  return known && !parts.number.empty() ? parts : NumberAndUnit{text, {}};
}

bool looks_measured(std::string_view text) {
  return looks_numeric(text) || looks_numeric(split_unit(text).number);
}

bool is_missing_value(std::string_view text) {
  if (text.size() > 4) return false;
  const std::string word = lower_case(text);
  const auto words = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\u2013", "\u2014"};
  return std::ranges::find(words, word) != words.end();
}

}  // namespace ndevm
