#include "ndevm/support/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <optional>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"

namespace ndevm {
namespace {

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread != 0) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

/// Without a mark, UTF-16 shows by the zero byte in its first two characters.
const char* utf16_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return nullptr;
}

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
  if (const char* encoding = utf16_encoding(bytes)) {
    auto text = to_utf8(bytes, encoding);
    if (!text) throw InputError(fmt::format("{}: the UTF-16 text is damaged or cut short", file));
    bytes = std::move(*text);
  } else if (std::ranges::any_of(bytes, [](char byte) { return (byte & 0x80) != 0; }) &&
             !to_utf8(bytes, "UTF-8")) {
    auto text = to_utf8(bytes, "CP1252");
    if (!text) throw InputError(fmt::format("{}: this is not text; save it as UTF-8", file));
    bytes = std::move(*text);
  }
  if (bytes.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: this is not text: it holds a zero byte", file));
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  // Some Windows tools end a file with Ctrl-Z.
  if (bytes.ends_with('\x1A')) bytes.pop_back();
  unify_line_ends(bytes);
  return bytes;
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
