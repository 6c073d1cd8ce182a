#include "records.hpp"

#include <algorithm>
#include <tuple>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm {
namespace {

/// Also takes off no-break spaces, zero-width spaces and the byte order marks of joined files.
std::string_view trim_cell(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    text = trim(text);
    for (const std::string_view blank : {"\u00A0", "\u200B", "\uFEFF"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

/// A spreadsheet's error value is a cell, and must not hide its row.
bool starts_comment(std::string_view line) {
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.starts_with(error)) return false;
  }
  return line.starts_with('#') || line.starts_with("//") || line.starts_with('%') || line == "```";
}

bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=:+| \t") == std::string_view::npos &&
         (line.find("--") != std::string_view::npos || line.starts_with("=="));
}

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

/// Without a comment at the end, which may follow a number, whereas "box #2" is a name.
std::vector<std::string> tidy_cells(std::vector<std::string> cells, char separator) {
  for (std::size_t at = 0; at < cells.size(); ++at) {
    std::string& cell = cells[at];
    const std::size_t hash = cell.find('#');
    if (hash != std::string::npos &&
        (hash == 0 ? separator == ' ' && at != 0 : looks_numeric(trim(cell.substr(0, hash))))) {
      cell.resize(hash);
      cells.resize(at + 1);
    }
    if (const std::string_view bare = trim_cell(cell); bare.size() != cell.size()) {
      cell = std::string(bare);
    }
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

}  // namespace

std::vector<std::string> RecordReader::unquoted_cells(std::string_view line) const {
  return take_csv_record(line, separator_, CsvQuotes::are_text)
      .value_or(std::vector<std::string>());
}

/// A program that never quotes shows when a word starts with a quote: that would swallow a line
/// with numbers in the same places as its own.
bool RecordReader::swallows_a_row(std::string_view lines, bool is_closed) const {
  const auto take_number_places = [&] {
    const std::vector<std::string> cells = unquoted_cells(first_line(lines));
    lines.remove_prefix(std::min(lines.size(), first_line(lines).size() + 1));
    std::vector<std::size_t> places;
    for (std::size_t place = 0; place < cells.size(); ++place) {
      if (looks_measured(cells[place])) places.push_back(place);
    }
    return places;
  };
  const std::vector<std::size_t> own = take_number_places();
  if (own.size() < 2) return false;
  while (is_closed && !lines.empty()) {
    if (std::ranges::includes(take_number_places(), own)) return true;
  }
  return !is_closed;
}

bool RecordReader::next(Record& record) {
  while (!rest_.empty()) {
    const std::string_view line = first_line(rest_);
    record = {.line = line_, .text = trim_cell(line)};
    std::string_view taken = rest_.substr(0, line.size() + 1);
    if (starts_comment(record.text)) {
      std::string_view whole = record.text;
      record.mark = whole.substr(0, whole.find_first_not_of("#/%"));
      record.text.remove_prefix(record.mark.size());
      const auto cells = take_csv_record(whole, separator_);
      if (cells && !record.text.starts_with(' ') &&
          std::count_if(cells->begin() + 1, cells->end(), looks_measured) >= 2) {
        record.marked_cells = tidy_cells(*cells, separator_);
      }
    } else if (!is_rule(record.text)) {
      std::string_view after = rest_;
      auto cells = take_csv_record(after, separator_, quotes_);
      if (cells) taken = rest_.substr(0, rest_.size() - after.size());
      const bool spans_lines = !cells || taken.size() > line.size() + 1;
      const bool is_bare = spans_lines && swallows_a_row(taken, cells.has_value());
      if (is_bare || !cells) {
        if (!is_bare) open_quote_line_ = line_;
        quotes_ = CsvQuotes::are_text;
        continue;
      }
      record.cells = tidy_cells(std::move(*cells), separator_);
    }
    line_ += std::ranges::count(taken, '\n');
    rest_.remove_prefix(taken.size());
    // A spreadsheet quotes a comment that holds a separator.
    if (record.cells.size() == 1 && starts_comment(record.cells[0])) continue;
    if (!record.mark.empty() || !record.cells.empty()) return true;
  }
  return false;
}

char find_separator(std::string_view text) {
  // Markdown pads its cells with so many spaces that those would win.
  if (text.starts_with('|') &&
      (text.find("\n|-") != std::string_view::npos || text.find("\n|:-") != std::string_view::npos))
    return '|';
  char best = ',';
  std::tuple<std::size_t, std::size_t, std::size_t> best_score;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    RecordReader reader(text, separator);
    // Splits decide only among files without numbers, and never for spaces.
    std::size_t numbers = 0;
    std::size_t marked_numbers = 0;
    std::size_t splits = 0;
    Record record;
    for (int sampled = 0; sampled < 200 && reader.next(record);) {
      marked_numbers += std::ranges::count_if(record.marked_cells, looks_measured);
      if (!record.mark.empty()) continue;
      ++sampled;
      numbers += std::ranges::count_if(record.cells, looks_measured);
      splits += separator == ' ' ? 0 : record.cells.size() - 1;
    }
    // Spaces also split names and notes, so they must win by a wide margin.
    if (separator == ' ') numbers -= numbers / 3;
    const std::tuple score(numbers, numbers == 0 ? marked_numbers : 0, numbers == 0 ? splits : 0);
    if (score > best_score) {
      best = separator;
      best_score = score;
    }
  }
  return best;
}

}  // namespace ndevm
