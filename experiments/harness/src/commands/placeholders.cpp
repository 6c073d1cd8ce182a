#include "commands/placeholders.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <vector>

#include "ndevm/support/error.hpp"

namespace ndevm::experiments {

bool is_placeholder_name(std::string_view name) {
  const auto fits = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  return !name.empty() && (name[0] < '0' || name[0] > '9') && std::ranges::all_of(name, fits);
}

std::string fill_placeholders(std::string_view word, const Placeholders& values) {
  std::string filled;
  for (std::size_t end = 0; (end = word.find('}')) != std::string_view::npos;) {
    const std::size_t start = word.rfind('{', end);
    const std::string_view before = word.substr(0, start);
    const std::string name(
        start == std::string_view::npos ? "" : word.substr(start + 1, end - start - 1));
    if (!is_placeholder_name(name) || before.ends_with('$')) {
      filled += word.substr(0, end + 1);
    } else if (before.ends_with('{') && word.substr(end).starts_with("}}")) {
      (filled += before) += name + "}";
      ++end;
    } else if (values.contains(name)) {
      (filled += before) += values.at(name);
    } else {
      std::vector<std::string> known;
      for (const auto& [other, value] : values) known.push_back("{" + other + "}");
      throw InputError(fmt::format(
          "{{{0}}} has no value{1}; there are {2}, and {{{{{0}}}}} gives the braces themselves",
          name, name == "input" ? R"( without a "prepare" that comes before)" : "",
          fmt::join(known, ", ")));
    }
    word.remove_prefix(end + 1);
  }
  return filled += word;
}

}  // namespace ndevm::experiments
