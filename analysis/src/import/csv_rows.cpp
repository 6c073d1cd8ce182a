#include "import/csv_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

/// Takes one record off `rest`, with the quoting of RFC 4180. None if a quote is never closed.
std::optional<std::vector<std::string>> take_record(std::string_view& rest, char separator) {
  std::vector<std::string> cells;
  for (bool more = true; more;) {
    std::string cell;
    rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(' ')));
    for (bool doubled = false; rest.starts_with('"'); doubled = true) {
      const std::size_t quote = rest.find('"', 1);
      if (quote == std::string_view::npos) return std::nullopt;
      cell += doubled ? rest.substr(0, quote) : rest.substr(1, quote - 1);
      rest.remove_prefix(quote + 1);
    }
    const std::size_t end = std::min(rest.size(), rest.find_first_of(std::string{separator, '\n'}));
    cell += rest.substr(0, end);
    cells.emplace_back(trim(cell));
    more = end < rest.size() && rest[end] == separator;
    rest.remove_prefix(std::min(rest.size(), end + 1));
  }
  return cells;
}

struct CsvHeader {
  std::vector<std::string> names;
  char separator;
};

std::optional<CsvHeader> header_in(std::string_view line, const std::vector<std::string>& columns) {
  for (const char separator : {',', ';', '\t', '|'}) {
    std::string_view rest = line;
    auto names = take_record(rest, separator).value_or(std::vector<std::string>());
    const auto is_named = [&](const std::string& column) { return contains(names, column); };
    // Names are kept as they are unless the header was restyled, as in "Real Time".
    if (!std::ranges::all_of(columns, is_named)) {
      for (std::string& name : names) {
        name = lower_case(name);
        std::ranges::replace(name, ' ', '_');
      }
    }
    if (std::ranges::all_of(columns, is_named)) return CsvHeader{std::move(names), separator};
  }
  return std::nullopt;
}

CsvRow row_under(const CsvHeader& header, const std::vector<std::string>& cells,
                 std::string place) {
  CsvRow row{std::move(place), {}, header.separator != ','};
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (cells[at].empty()) continue;
    if (at >= header.names.size()) {
      throw InputError(fmt::format("{}: has {} cells, and the header {}", row.place, cells.size(),
                                   header.names.size()));
    }
    // A user's counter may have the name of one of the tool's own columns, which come first.
    if (!row.cells.emplace(header.names[at], cells[at]).second) {
      row.cells.emplace("counter." + header.names[at], cells[at]);
    }
  }
  return row;
}

}  // namespace

std::optional<double> spelled_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::string CsvRow::text(const std::string& column) const {
  const auto found = cells.find(column);
  return found == cells.end() ? "" : found->second;
}

std::optional<double> CsvRow::number_if_any(const std::string& column) const {
  std::string cell = text(column);
  if (decimal_comma) std::ranges::replace(cell, ',', '.');
  return spelled_number(cell);
}

double CsvRow::number(const std::string& column) const {
  if (const auto value = number_if_any(column)) return *value;
  throw InputError(
      fmt::format("{}: {} must be a plain number, not {}", place, column, excerpt(text(column))));
}

std::optional<CsvRows> read_csv_rows(std::string_view text, const std::string& file,
                                     const std::vector<std::string>& columns) {
  CsvRows table;
  std::optional<CsvHeader> header;
  std::size_t line = 1;
  std::size_t width = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view before = rest;
    const std::string_view first_line = rest.substr(0, rest.find('\n'));
    auto names = header_in(first_line, columns);
    if (names || !header) {
      if (!header) table.preamble.append(first_line).push_back('\n');
      header = std::move(names);
      rest.remove_prefix(std::min(rest.size(), first_line.size() + 1));
    } else {
      const std::string place = fmt::format("{}: line {}", file, line);
      const auto cells = take_record(rest, header->separator);
      if (!cells) throw InputError(place + ": a quote is never closed");
      if (rest.empty() && !text.ends_with('\n') && cells->size() < width) {
        throw InputError(place + ": the file is cut short in this row");
      }
      width = cells->size();
      CsvRow row = row_under(*header, *cells, place);
      if (!row.cells.empty()) table.rows.push_back(std::move(row));
    }
    line += std::ranges::count(before.substr(0, before.size() - rest.size()), '\n');
  }
  return header ? std::optional(std::move(table)) : std::nullopt;
}

}  // namespace ndevm::analysis
