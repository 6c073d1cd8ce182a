#include "import/printed_output.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

#include "ndevm/support/csv.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

std::string_view after_blanks(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
}

/// Console output has braces too, so a document is known by its first key. At the start of the text
/// any key will do, since the file may have been edited.
std::size_t document_start(std::string_view text, std::size_t from) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  for (std::size_t at = text.find_first_of("[{", from); at != std::string_view::npos;
       at = text.find_first_of("[{", at + 1)) {
    std::string_view next = after_blanks(text.substr(at + 1));
    if (text[at] == '[') {
      if (!next.starts_with('{')) continue;
      next = after_blanks(next.substr(1));
    }
    if (at == first && next.starts_with('"')) return at;
    for (const char* key : {"\"context\"", "\"benchmarks\"", "\"results\"", "\"machine_info\"",
                            "\"jmhVersion\"", "\"benchmark\""}) {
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

/// Takes the document at the start of `rest`, and mends it.
std::string take_document(std::string_view& rest) {
  std::string mended;
  std::vector<std::set<std::string_view>> keys;
  do {
    const std::string_view token = first_token(rest);
    rest.remove_prefix(token.size());
    if (token == "{" || token == "[") keys.emplace_back();
    if (token == "}" || token == "]") keys.pop_back();
    const bool is_key = token.starts_with('"') && after_blanks(rest).starts_with(':');
    if (is_key && keys.size() > 1 && !keys.back().insert(token).second) {
      mended.append("\"counter.").append(token.substr(1));
    } else {
      mended += is_not_finite(token) ? "\"NaN\"" : token;
    }
  } while (!keys.empty() && !rest.empty());
  return mended;
}

struct PrintedHeader {
  std::vector<std::string> names;
  char separator;
};

std::optional<PrintedHeader> header_in(std::string_view line,
                                       const std::vector<std::string>& columns) {
  for (const char separator : {',', ';', '\t', '|'}) {
    std::string_view rest = line;
    auto names = take_csv_record(rest, separator).value_or(std::vector<std::string>());
    const auto is_named = [&](const std::string& column) { return contains(names, column); };
    // Names are kept as they are unless the header was restyled, as in "Real Time".
    if (!std::ranges::all_of(columns, is_named)) {
      for (std::string& name : names) {
        name = lower_case(name);
        std::ranges::replace(name, ' ', '_');
      }
    }
    if (std::ranges::all_of(columns, is_named)) return PrintedHeader{std::move(names), separator};
  }
  return std::nullopt;
}

nlohmann::json cells_under(const PrintedHeader& header, const std::vector<std::string>& cells,
                           const std::vector<std::string>& texts) {
  auto row = nlohmann::json::object();
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (cells[at].empty()) continue;
    if (at >= header.names.size()) {
      refuse("has {} cells, and the header {}", cells.size(), header.names.size());
    }
    const std::string& name = header.names[at];
    if (name.empty()) continue;
    std::string plain = cells[at];
    if (header.separator != ',') std::ranges::replace(plain, ',', '.');
    const auto number = parse_number<double>(plain);
    const bool is_text = std::ranges::any_of(
        texts, [&](const std::string& start) { return lower_case(name).starts_with(start); });
    nlohmann::json& cell = row[row.contains(name) ? "counter." + name : name];
    cell = cells[at];
    if (number && !is_text) cell = std::isfinite(*number) ? nlohmann::json(*number) : "NaN";
  }
  return row;
}

}  // namespace

PrintedOutput::PrintedOutput(const BenchmarkOutput& output) : output_(&output) {
  const std::string_view all = output.text;
  for (std::size_t start = document_start(all, 0); start != std::string_view::npos;) {
    std::string_view rest = all.substr(start);
    const std::string lines_above(std::ranges::count(all.substr(0, start), '\n'), '\n');
    documents_.push_back(parse_json(lines_above + take_document(rest), file()));
    start = document_start(all, all.size() - rest.size());
  }
}

std::vector<Field> PrintedOutput::documents() const {
  std::vector<Field> fields;
  for (const nlohmann::json& json : documents_) {
    // jq --slurp joins files as a list of their documents.
    const bool joins = json.is_array() && !json.front().contains("benchmark");
    const Field whole(json, file() + ':');
    std::ranges::copy(joins ? whole.items() : std::vector{whole}, std::back_inserter(fields));
  }
  return fields;
}

std::optional<PrintedTable> PrintedOutput::table(const std::vector<std::string>& columns,
                                                 const std::vector<std::string>& texts) const {
  if (!documents_.empty()) return std::nullopt;
  PrintedTable found;
  std::optional<PrintedHeader> header;
  std::size_t line = 1;
  std::size_t part = 0;
  std::size_t width = 0;
  for (std::string_view rest = text(); !rest.empty();) {
    const std::string_view before = rest;
    const std::string_view first_line = rest.substr(0, rest.find('\n'));
    auto names = header_in(first_line, columns);
    if (names || !header) {
      if (header) ++part;
      if (!header) found.preamble.append(first_line).push_back('\n');
      header = std::move(names);
      rest.remove_prefix(std::min(rest.size(), first_line.size() + 1));
    } else {
      const std::string place = fmt::format("{}: line {}", file(), line);
      const auto cells = take_csv_record(rest, header->separator);
      if (!cells) refuse("{}: a quote is never closed", place);
      if (rest.empty() && !text().ends_with('\n') && cells->size() < width) {
        refuse("{}: the file is cut short in this row", place);
      }
      width = cells->size();
      found.decimal_comma = header->separator != ',';
      nlohmann::json row = at_place(place, [&] { return cells_under(*header, *cells, texts); });
      if (!row.empty()) found.rows.push_back({std::move(row), place, part});
    }
    line += std::ranges::count(before.substr(0, before.size() - rest.size()), '\n');
  }
  return header ? std::optional(std::move(found)) : std::nullopt;
}

bool lists_items_with(const Field& object, const std::string& key,
                      const std::vector<std::string>& marks) {
  const auto list = object.json().find(key);
  if (list == object.json().end() || !list->is_array()) return false;
  return list->empty() || std::ranges::any_of(*list, [&](const nlohmann::json& item) {
           return std::ranges::any_of(marks, [&](const auto& mark) { return item.contains(mark); });
         });
}

double number_or_nan(const Field& field) {
  return field.json() == "NaN" || field.json() == "+INF" || field.json() == "-INF" ? NAN
                                                                                   : field.number();
}

}  // namespace ndevm::analysis
