#include "import/printed_json.hpp"

#include <algorithm>
#include <set>

#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

std::string_view after_blanks(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
}

std::size_t document_start(std::string_view text, std::size_t from) {
  for (std::size_t at = text.find('{', from); at != std::string_view::npos;
       at = text.find('{', at + 1)) {
    const std::string_view next = after_blanks(text.substr(at + 1));
    for (const char* key : {"\"context\"", "\"benchmarks\"", "\"results\""}) {
      if (next.starts_with(key)) return at;
    }
  }
  return std::string_view::npos;
}

/// A string, a comment, a word or else one character.
std::string_view first_token(std::string_view text) {
  if (text.starts_with('"')) {
    std::size_t end = 1;
    while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
    return text.substr(0, end + 1);
  }
  if (text.starts_with("//")) return text.substr(0, text.find('\n'));
  if (text.starts_with("/*")) return text.substr(0, std::min(text.size(), text.find("*/")) + 2);
  return text.substr(0, std::max<std::size_t>(1, text.find_first_of(" \t\r\n\"/,:[]{}")));
}

bool is_not_finite(std::string_view token) {
  if (token.starts_with('-')) token.remove_prefix(1);
  const std::string word = lower_case(token);
  return word == "nan" || word == "inf" || word == "infinity";
}

/// Takes the object at the start of `rest`, and mends it.
std::string take_document(std::string_view& rest) {
  std::string mended;
  std::vector<std::set<std::string_view>> keys;
  do {
    const std::string_view token = first_token(rest);
    rest.remove_prefix(token.size());
    if (token == "{") keys.emplace_back();
    if (token == "}") keys.pop_back();
    const bool is_key = token.starts_with('"') && after_blanks(rest).starts_with(':');
    if (is_key && keys.size() > 1 && !keys.back().insert(token).second) {
      mended.append("\"counter.").append(token.substr(1));
    } else {
      mended += is_not_finite(token) ? "\"NaN\"" : token;
    }
  } while (!keys.empty() && !rest.empty());
  return mended;
}

}  // namespace

std::vector<nlohmann::json> printed_documents(std::string_view text, const std::string& file) {
  std::vector<nlohmann::json> documents;
  std::size_t start = document_start(text, 0);
  // A document that was edited may start with any key.
  if (const std::string_view first = after_blanks(text);
      first.starts_with('{') && after_blanks(first.substr(1)).starts_with('"')) {
    start = text.find('{');
  }
  while (start != std::string_view::npos) {
    std::string_view rest = text.substr(start);
    const std::string lines_above(std::ranges::count(text.substr(0, start), '\n'), '\n');
    documents.push_back(parse_json(lines_above + take_document(rest), file));
    start = document_start(text, text.size() - rest.size());
  }
  return documents;
}

}  // namespace ndevm::analysis
