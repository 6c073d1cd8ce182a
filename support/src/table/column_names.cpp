#include "ndevm/support/column_names.hpp"

#include <algorithm>
#include <cctype>

#include "ndevm/support/text.hpp"

namespace ndevm {

std::string column_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](unsigned char c) {
    return c < 0x80 && !(c >= 'a' && c <= 'z') && !(c >= '0' && c <= '9');
  });
  return key;
}

std::vector<std::string> name_words(std::string_view name) {
  const auto at = [&](std::size_t index) -> unsigned char {
    return index < name.size() ? name[index] : ' ';
  };
  const auto is_text = [](unsigned char c) { return c >= 0x80 || std::isalnum(c) != 0; };
  std::vector<std::string> words;
  for (std::size_t index = 0; index < name.size(); ++index) {
    if (!is_text(at(index))) continue;
    const unsigned char before = at(index - 1);
    const bool capital = std::isupper(at(index)) != 0 &&
                         (std::islower(before) != 0 || std::islower(at(index + 1)) != 0);
    if (!is_text(before) || capital ||
        (std::isdigit(before) != 0) != (std::isdigit(at(index)) != 0)) {
      words.emplace_back();
    }
    words.back() += lower_case(name.substr(index, 1));
  }
  return words;
}

bool is_one_of(std::string_view word, std::string_view words) {
  while (!words.empty()) {
    const std::string_view next = words.substr(0, words.find(' '));
    if (next == word) return true;
    words.remove_prefix(std::min(words.size(), next.size() + 1));
  }
  return false;
}

bool has_word(std::string_view name, std::string_view words) {
  return std::ranges::any_of(name_words(name),
                             [&](const std::string& word) { return is_one_of(word, words); });
}

}  // namespace ndevm
