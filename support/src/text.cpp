#include "ndevm/support/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <cctype>

#include "ndevm/support/files.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm {
namespace {

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

/// Insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const std::size_t change = from[i - 1] == to[j - 1] ? 0 : 1;
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

/// One is a part of the other, or an edit in every three letters leads from one to the other.
bool are_alike(std::string_view shorter, std::string_view longer) {
  if (shorter.size() > longer.size()) std::swap(shorter, longer);
  if (shorter.size() >= 3 && longer.find(shorter) != std::string_view::npos) return true;
  const std::size_t edits = edit_distance(shorter, longer);
  return edits < shorter.size() && edits <= (longer.size() + 1) / 3;
}

}  // namespace

std::string decode_text(std::string bytes, std::string_view file) {
  const bool is_utf16 = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  const char* encoding = is_utf16 ? "UTF-16" : "UTF-8";
  std::string text(bytes.size() + (is_utf16 ? bytes.size() / 2 : 0), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  unify_line_ends(text);
  if (text.find('\0') != std::string::npos) {
    refuse("{}: this is not text: it holds a zero byte; save it as UTF-8", file);
  }
  if (unread != 0) {
    refuse("{}: line {}: the byte 0x{:02X} is not {}; save the file as UTF-8", file,
           std::ranges::count(text, '\n') + 1, static_cast<unsigned char>(*from), encoding);
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  // Some Windows tools end a file with Ctrl-Z.
  if (text.ends_with('\x1A')) text.pop_back();
  return text;
}

std::string read_text_file(const std::filesystem::path& path) {
  return decode_text(read_file(path), path.string());
}

std::string_view trim(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-./=:").find(letter) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

std::string nearest_name(std::string_view name, const std::vector<std::string>& valid) {
  const std::string typed = lower_case(name.substr(0, 100));
  const auto nearest = std::ranges::min_element(valid, {}, [&](std::string_view candidate) {
    return edit_distance(typed, lower_case(candidate.substr(0, 100)));
  });
  return nearest == valid.end() ? "" : *nearest;
}

std::string suggestion(std::string_view name, const std::vector<std::string>& valid) {
  const std::string typed = lower_case(name.substr(0, 100));
  std::vector<std::string> alike = valid;
  std::erase_if(alike, [&](std::string_view candidate) {
    return !are_alike(typed, lower_case(candidate.substr(0, 100)));
  });
  return alike.empty() ? "" : fmt::format("; did you mean {}?", excerpt(nearest_name(name, alike)));
}

std::string unknown_name(std::string_view kind, std::string_view name,
                         const std::vector<std::string>& valid) {
  if (valid.empty()) return fmt::format("unknown {} {}; there are none", kind, excerpt(name));
  return fmt::format("unknown {} {}{} (valid: {})", kind, excerpt(name), suggestion(name, valid),
                     fmt::join(valid, ", "));
}

}  // namespace ndevm
