#include "cell_number.hpp"

#include <algorithm>

#include "ndevm/support/text.hpp"

namespace ndevm::formats {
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

bool is_missing_value(std::string_view text) {
  if (text.size() > 4) return false;
  const std::string word = lower_case(text);
  const auto words = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\u2013", "\u2014"};
  return std::ranges::find(words, word) != words.end();
}

}  // namespace ndevm::formats
