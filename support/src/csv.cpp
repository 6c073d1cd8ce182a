#include "ndevm/support/csv.hpp"

#include <algorithm>

#include "ndevm/support/text.hpp"

namespace ndevm {

std::optional<std::vector<std::string>> take_csv_record(std::string_view& text, char separator,
                                                        CsvQuotes quotes) {
  const auto ends_cell = [&](char c) {
    return c == separator || c == '\n' || (separator == ' ' && c == '\t');
  };
  std::string_view rest = text;
  std::vector<std::string> cells;
  for (bool more = true; more;) {
    while (rest.starts_with(' ') || (separator != '\t' && rest.starts_with('\t'))) {
      rest.remove_prefix(1);
    }
    std::string cell;
    // "a ""b""" is three quoted pieces, and each after the first keeps its opening quote.
    for (bool first = true; quotes == CsvQuotes::rfc_4180 && rest.starts_with('"'); first = false) {
      const std::size_t close = rest.find('"', 1);
      if (close == std::string_view::npos) return std::nullopt;
      cell += first ? rest.substr(1, close - 1) : rest.substr(0, close);
      rest.remove_prefix(close + 1);
    }
    const std::size_t end = std::ranges::find_if(rest, ends_cell) - rest.begin();
    cell += rest.substr(0, end);
    cells.emplace_back(trim(cell));
    more = end < rest.size() && rest[end] != '\n';
    rest.remove_prefix(std::min(rest.size(), end + 1));
  }
  text = rest;
  return cells;
}

}  // namespace ndevm
