#include "record/redaction.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

/// A shorter secret is hidden only behind its name: "2" or "true" stands in too many other places.
constexpr std::size_t kShortestSoughtSecret = 6;

bool is_in_a_name(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '-' ||
         letter == '.';
}

/// These need no separator before them, as in PGPASSWORD.
bool ends_like_a_secret(std::string_view name) {
  constexpr std::array endings{"token",      "secret",      "secrets",       "password",
                               "passwd",     "passphrase",  "apikey",        "accesskey",
                               "credential", "credentials", "authorization", "secretkey"};
  return std::ranges::any_of(
      endings, [lower = lower_case(name)](auto ending) { return lower.ends_with(ending); });
}

/// As in {n}, which the runner fills in.
bool is_placeholder(std::string_view value) {
  return value.starts_with('{') && value.ends_with('}') && value.find('"') == std::string::npos;
}

/// Where the word at `start` ends: before its closing quote if it follows one, else at a space.
std::size_t end_of_word(const std::string& text, std::size_t start, const char* ends) {
  const bool is_quoted = start > 0 && (text[start - 1] == '"' || text[start - 1] == '\'');
  const std::size_t closing = is_quoted ? text.find(text[start - 1], start) : std::string::npos;
  return std::min(text.size(),
                  closing != std::string::npos ? closing : text.find_first_of(ends, start));
}

/// Where the secret starts that the name [start, end) introduces; 0 if it introduces none.
std::size_t start_of_secret(const std::string& text, std::size_t start, std::size_t end) {
  const std::string_view name = std::string_view(text).substr(start, end - start);
  const std::string_view rest = std::string_view(text).substr(end);
  if (name == "Bearer" && rest.starts_with(' ')) return end + 1;
  // Its scheme, such as Basic, comes before the secret.
  if (lower_case(name).ends_with("authorization") && rest.starts_with(": ")) {
    const std::size_t scheme_end = rest.find_first_of(" \n\"'", 2);
    if (scheme_end != std::string::npos && rest[scheme_end] == ' ') return end + scheme_end + 1;
  }
  // The password of https://user:password@host.
  if (start >= 3 && text.compare(start - 3, 3, "://") == 0 && rest.starts_with(':')) {
    const std::size_t stop = rest.find_first_of("@/ ");
    return stop != std::string::npos && rest[stop] == '@' ? end + 1 : 0;
  }
  const bool has_value = rest.starts_with('=') || (name.starts_with('-') && rest.starts_with(' '));
  // As in a header, JSON or YAML. A lone "key" or "KeyError" is too often a word of a message.
  const std::size_t colon = rest.starts_with("\":") ? 2 : rest.starts_with(": ") ? 1 : 0;
  const bool is_field =
      colon != 0 && (name.find_first_of("-_") != std::string::npos || ends_like_a_secret(name));
  if ((!has_value && !is_field) || !is_named_like_a_secret(name)) return 0;
  const std::size_t value = text.find_first_not_of(' ', end + std::max<std::size_t>(colon, 1));
  if (value == std::string::npos || (text[end] == ' ' && text.compare(value, 2, "--") == 0))
    return 0;
  return text[value] == '"' || text[value] == '\'' ? value + 1 : value;
}

/// As in "/usr/bin", "--data=/home/ada", "-I/opt/include" and "C:\Users", but not "ops/s".
bool starts_a_path(const std::string& text, std::size_t at) {
  const std::string_view before = std::string_view(text).substr(0, at);
  const std::string_view rest = std::string_view(text).substr(at);
  const std::string_view word = before.substr(before.find_last_of(" \t\n=:;,\"'([<>|@") + 1);
  if (rest.size() > 3 && rest.substr(1, 2) == ":\\") return word.empty();
  if (rest.size() < 2 || rest[0] != '/' || rest[1] == '/' || rest[1] == ' ') return false;
  const bool follows_flag = word.starts_with('-') && word.find('/') == std::string::npos;
  return !rest.starts_with("/dev/") &&
         (word.empty() || follows_flag || before.ends_with("file://"));
}

}  // namespace

bool is_named_like_a_secret(std::string_view name) {
  constexpr std::array words{"key", "pass", "pwd", "pw", "auth", "cookie", "pat"};
  for (std::size_t start = 0, end = 0; start < name.size(); start = std::max(end, start + 1)) {
    const auto letter = [&](std::size_t at) { return static_cast<unsigned char>(name[at]); };
    for (end = start; end < name.size() && std::isalpha(letter(end)) != 0; ++end) {
      if (end > start && std::isupper(letter(end)) != 0 && std::islower(letter(end - 1)) != 0)
        break;
    }
    const std::string part = lower_case(name.substr(start, end - start));
    if (std::ranges::count(words, part) != 0 || ends_like_a_secret(part)) return true;
  }
  return false;
}

Redaction::Redaction(std::string start_folder) : start_folder_(std::move(start_folder)) {
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const std::string_view name = variable.substr(0, variable.find('='));
    const std::string_view value = variable.substr(std::min(name.size() + 1, variable.size()));
    // PWD and SSH_AUTH_SOCK hold paths, and AUTH_MODE a common word.
    if (value.size() < kShortestSoughtSecret || value.starts_with('/')) continue;
    const bool is_word =
        std::ranges::all_of(value, [](unsigned char c) { return std::isalpha(c); });
    if (is_word ? ends_like_a_secret(name) : is_named_like_a_secret(name)) {
      inherited_secrets_.emplace(value);
    }
  }
}

void Redaction::apply(nlohmann::json& json) {
  const auto apply_behind = [&](std::string_view name, nlohmann::json& value) {
    const auto* text = value.get_ptr<const std::string*>();
    if (text == nullptr || text->empty() || is_placeholder(*text) || text->starts_with("--") ||
        !std::ranges::all_of(name, is_in_a_name) || !is_named_like_a_secret(name)) {
      return apply(value);
    }
    value = stand_in(*text);
  };
  if (json.is_string()) {
    json = redacted(json.get<std::string>());
  } else if (json.is_array()) {
    std::string flag;
    for (nlohmann::json& item : json) {
      const std::string word = item.is_string() ? item.get<std::string>() : "";
      if (word.find('=') != std::string::npos && flag != "-c" && !is_named_like_a_secret(flag)) {
        item = redacted(word, true);
      } else {
        apply_behind(flag, item);
      }
      flag = word.starts_with('-') && word.find('=') == std::string::npos ? word : "";
    }
  } else if (json.is_object()) {
    nlohmann::json rewritten = nlohmann::json::object();
    for (auto member = json.begin(); member != json.end(); ++member) {
      apply_behind(member.key(), *member);
      rewritten[redacted(member.key())] = std::move(*member);
    }
    json = std::move(rewritten);
  }
}

void Redaction::keep_apart(const std::string& name, std::map<std::string, std::string>& owners) {
  const std::string plain = redacted(name);
  std::string shown = plain;
  for (int number = 2; owners.try_emplace(shown, name).first->second != name; ++number) {
    numbered_[name] = shown = fmt::format("{} ({})", plain, number);
  }
}

std::string Redaction::redacted(const std::string& text, bool is_word) {
  if (const auto found = numbered_.find(text); found != numbered_.end()) return found->second;
  return without_paths(without_secrets(text, is_word));
}

std::string Redaction::without_secrets(std::string text, bool is_word) {
  for (std::size_t start = 0, end = 0; start < text.size(); start = std::max(end, start + 1)) {
    end = std::find_if_not(text.begin() + start, text.end(), is_in_a_name) - text.begin();
    const std::size_t value = end > start ? start_of_secret(text, start, end) : 0;
    if (value == 0) continue;
    const bool is_in_address = text[end] == ':' && value == end + 1;
    // In a command's list of words, NAME=VALUE is one word, whatever spaces its value has.
    const bool is_whole_word = is_word && start == 0 && text[end] == '=';
    const char* const ends = is_in_address ? "@" : is_whole_word ? "" : " \n\"'";
    const std::string secret = text.substr(value, end_of_word(text, value, ends) - value);
    if (secret.empty() || is_placeholder(secret)) continue;
    text.replace(value, secret.size(), stand_in(secret));
    end = value + stand_in(secret).size();
  }
  for (const std::string& secret : inherited_secrets_) {
    if (text.find(secret) != std::string::npos) stand_in(secret);
  }
  for (const auto& [secret, hidden] : secrets_) {
    if (secret.size() < kShortestSoughtSecret) continue;
    for (std::size_t at = 0; (at = text.find(secret, at)) != std::string::npos;
         at += hidden.size()) {
      text.replace(at, secret.size(), hidden);
    }
  }
  return text;
}

std::string Redaction::without_paths(const std::string& text) {
  if (text.find_first_of("/\\") == std::string::npos) return text;
  std::error_code absent;
  if (starts_a_path(text, 0) && std::filesystem::exists(text, absent)) return short_name(text);
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    if ((text[at] != '/' && text.compare(at + 1, 1, ":") != 0) || !starts_a_path(text, at)) {
      result += text[at++];
      continue;
    }
    // The start folder's name may have spaces.
    const bool is_inside = !start_folder_.empty() && text.substr(at).starts_with(start_folder_);
    const std::size_t end = std::min(
        text.size(),
        text.find_first_of(" \t\n:;,=\"')]<>|", at + (is_inside ? start_folder_.size() : 2)));
    const std::string path = text.substr(at, end - at);
    // A single name may as well be the end of "</b>", or a pattern.
    const bool is_path =
        path.find_first_of("/\\", 1) < path.size() - 1 || std::filesystem::exists(path, absent);
    result += is_path ? short_name(path) : path;
    at = end;
  }
  return result;
}

const std::string& Redaction::short_name(const std::string& path) {
  const auto [known, is_new] = paths_.try_emplace(path);
  std::string& name = known->second;
  if (!is_new) return name;
  if (!start_folder_.empty() && (path + '/').starts_with(start_folder_ + '/')) {
    name = '.' + path.substr(start_folder_.size());
    return name;
  }
  // The shortest end that no other path has taken.
  for (std::size_t cut = path.size() - 1; cut > 0 && cut != std::string::npos;) {
    cut = path.find_last_of("/\\", cut - 1);
    name = path.substr(cut + 1);
    if (short_names_.insert(name).second) return name;
  }
  return name += fmt::format("~{}", paths_.size());
}

const std::string& Redaction::stand_in(const std::string& secret) {
  const std::string number = secrets_.empty() ? "" : fmt::to_string(secrets_.size() + 1);
  return secrets_.try_emplace(secret, "HIDDEN" + number).first->second;
}

}  // namespace ndevm::analysis
