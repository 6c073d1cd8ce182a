// Shortens demangled C++ names.
#include <algorithm>
#include <cctype>

#include "ndevm/analysis/profile.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::string_view kOpeningBrackets = "<([{";
constexpr std::string_view kClosingBrackets = ">)]}";
constexpr int kDeepestTemplateKept = 4;

bool is_word_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// The length of an operator's name at `at`, whose brackets and spaces are not syntax; else 0.
std::size_t operator_length(std::string_view name, std::size_t at) {
  constexpr std::string_view keyword = "operator";
  if (name[at] != 'o' || (at > 0 && is_word_letter(name[at - 1]))) return 0;
  if (!name.substr(at).starts_with(keyword)) return 0;
  const std::string_view rest = name.substr(at + keyword.size());
  if (rest.empty() || is_word_letter(rest[0])) return 0;
  if (rest.starts_with("()")) return keyword.size() + 2;
  const std::size_t end =
      rest[0] == ' ' ? rest.find_first_of("(<") : rest.find_first_not_of("+-*/%^&|~!=<>,[]");
  return keyword.size() + std::min(end, rest.size());
}

/// The position of the first of `stops` outside all brackets, or the end.
std::size_t find_outside_brackets(std::string_view name, std::size_t at, std::string_view stops) {
  for (int depth = 0; at < name.size(); at += std::max<std::size_t>(1, operator_length(name, at))) {
    if (depth == 0 && stops.find(name[at]) != std::string_view::npos) return at;
    if (kOpeningBrackets.find(name[at]) != std::string_view::npos) ++depth;
    if (kClosingBrackets.find(name[at]) != std::string_view::npos) --depth;
  }
  return name.size();
}

std::string shorten_name(std::string_view name, int depth);

/// A lambda or a function is inlined into the template that takes it, and only the argument says
/// whose code that is.
std::string first_code_among(std::string_view arguments, int depth) {
  for (std::size_t at = 0; at < arguments.size() && depth < kDeepestTemplateKept;) {
    const std::size_t end = find_outside_brackets(arguments, at, ",");
    std::string_view argument = trim(arguments.substr(at, end - at));
    const bool is_function = argument.starts_with('&');
    if (argument.starts_with("&(") && argument.ends_with(')')) {
      argument = argument.substr(2, argument.size() - 3);
    }
    if (is_function || argument.find("{lambda") != std::string_view::npos ||
        argument.find("$_") != std::string_view::npos) {
      const std::string kept = shorten_name(argument, depth + 1);
      if (is_function || kept.find("{lambda}") != std::string::npos) return '<' + kept + '>';
    }
    at = end + 1;
  }
  return {};
}

std::string shorten_name(std::string_view name, int depth) {
  std::string kept;
  for (std::size_t at = 0; at < name.size();) {
    const std::string_view rest = name.substr(at);
    if (const std::size_t length = operator_length(name, at)) {
      kept += rest.substr(0, length);
      at += length;
      if (name.substr(at).starts_with(" <")) ++at;
    } else if (rest.starts_with("(anonymous namespace)::")) {
      at = name.find("::", at) + 2;
    } else if (rest.starts_with("$_")) {
      kept += "{lambda}";  // Clang's name for one.
      at = name.find_first_not_of("0123456789", at + 2);
    } else if (kOpeningBrackets.find(rest[0]) != std::string_view::npos) {
      const std::size_t end = find_outside_brackets(name, at + 1, kClosingBrackets);
      if (rest[0] == '<') kept += first_code_among(name.substr(at + 1, end - at - 1), depth);
      if (rest[0] == '{') kept += rest.starts_with("{lambda") ? "{lambda}" : "{unnamed}";
      at = end + 1;
    } else if (rest.starts_with(" const") && (rest.size() == 6 || !is_word_letter(rest[6]))) {
      at += 6;
    } else if (rest[0] == '.' && !kept.empty()) {
      break;  // As in "sift.isra.0".
    } else {
      // What came before a further name was the return type.
      if (rest[0] == ' ' && rest.size() > 1 && (is_word_letter(rest[1]) || rest[1] == '(')) {
        kept.clear();
      }
      if (rest[0] != ' ' && rest[0] != '&' && rest[0] != '*') kept += rest[0];
      ++at;
    }
  }
  return kept;
}

}  // namespace

std::string short_function_name(std::string_view name) {
  const std::string kept = shorten_name(name, 0);
  return kept.empty() ? std::string(name) : kept;
}

}  // namespace ndevm::analysis
