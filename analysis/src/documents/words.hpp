// Plain words, for a page or a terminal.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <string>
#include <vector>

namespace ndevm::analysis {

struct Finding {
  std::string verdict;  ///< A few words, set in bold.
  std::string detail;
  std::string gist;  ///< The detail in one short line. The page folds the detail away under it.
  bool comes_first = false;  ///< A caution to be read before any result.
};

/// Those that come first, or the others.
inline std::vector<Finding> placed(std::vector<Finding> items, bool first) {
  std::erase_if(items, [=](const Finding& item) { return item.comes_first != first; });
  return items;
}

struct Term {
  std::string word;
  std::string meaning;
};

/// The first dozen, and how many more there are.
template <class Texts>
std::string listed(const Texts& texts, std::string_view separator = "; ") {
  constexpr std::size_t most = 12;
  std::vector<std::string> shown(texts.begin(), texts.end());
  if (shown.size() > most) {
    shown.resize(most);
    shown.push_back(fmt::format("and {} more", texts.size() - most));
  }
  return fmt::to_string(fmt::join(shown, separator));
}

inline std::string capitalised(std::string text) {
  if (!text.empty()) text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text;
}

/// With a space before it, unless it is empty.
inline std::string and_note(const std::string& note) { return note.empty() ? "" : " " + note; }

}  // namespace ndevm::analysis
