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

/// Which cells of a line are numbers, if quotes mean nothing.
std::vector<std::size_t> number_places(std::string_view line, char separator) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; !line.empty();) {
    const std::string_view cell =
        line.substr(0, separator == ' ' ? line.find_first_of(" \t") : line.find(separator));
    if (looks_measured(trim(cell))) places.push_back(place);
    if (separator != ' ' || !cell.empty()) ++place;
    line.remove_prefix(std::min(line.size(), cell.size() + 1));
  }
  return places;
}

}  // namespace

bool Record::mark_may_be_text() const {
  return !marked_cells.empty() && !text.starts_with(' ') &&
         std::count_if(marked_cells.begin() + 1, marked_cells.end(), looks_measured) >= 2;
}

void Record::take_mark_as_text() {
  cells = std::move(marked_cells);
  marked_cells.clear();
  cells[0].insert(0, mark);
  is_comment = false;
}

void RecordReader::pass_blanks() {
  rest_.remove_prefix(
      std::min(rest_.size(), rest_.find_first_not_of(separator_ == '\t' ? " " : " \t")));
}

void RecordReader::pass_line() { rest_.remove_prefix(std::min(rest_.size(), rest_.find('\n'))); }

/// Some programs never quote, so that a word may start with a quote. That shows when the quote
/// would swallow a line with numbers in the same places as its own.
bool RecordReader::quote_is_text() const {
  std::size_t end = rest_.find('"', 1);
  while (end != std::string_view::npos && rest_.substr(end + 1).starts_with('"')) {
    end = rest_.find('"', end + 2);
  }
  const std::string_view quoted = rest_.substr(0, end);
  std::size_t line_end = quoted.find('\n');
  if (line_end == std::string_view::npos && end != std::string_view::npos) return false;
  const std::vector<std::size_t> own = number_places(first_line_, separator_);
  if (own.size() < 2) return false;
  if (end == std::string_view::npos) return true;
  for (; line_end != std::string_view::npos; line_end = quoted.find('\n', line_end + 1)) {
    const std::string_view after = rest_.substr(line_end + 1);
    if (std::ranges::includes(number_places(after.substr(0, after.find('\n')), separator_), own)) {
      return true;
    }
  }
  return false;
}

std::string RecordReader::take_quoted() {
  std::string cell;
  if (!rest_.starts_with('"') || quote_is_text()) return cell;
  for (bool doubled = false; rest_.starts_with('"'); doubled = true) {
    const std::size_t end = rest_.find('"', 1);
    if (end == std::string_view::npos) {
      if (open_quote_line_ == 0) open_quote_line_ = line_;
      rest_.remove_prefix(1);
      break;
    }
    cell += doubled ? rest_.substr(0, end) : rest_.substr(1, end - 1);
    rest_.remove_prefix(end + 1);
  }
  line_ += std::ranges::count(cell, '\n');
  return cell;
}

std::string RecordReader::take_cell() {
  pass_blanks();
  std::string cell = take_quoted();
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != separator_ && rest_[end] != '\n' &&
         !(separator_ == ' ' && rest_[end] == '\t')) {
    ++end;
  }
  // A comment may follow a number, whereas "box #2" is a name.
  const std::size_t hash = rest_.substr(0, end).find('#');
  if (hash != std::string_view::npos &&
      (hash == 0 ? separator_ == ' ' : looks_numeric(trim(rest_.substr(0, hash))))) {
    cell += rest_.substr(0, hash);
    pass_line();
  } else {
    cell += rest_.substr(0, end);
    rest_.remove_prefix(end);
  }
  return std::string(trim_cell(cell));
}

void RecordReader::read_cells(std::vector<std::string>& cells) {
  for (bool more = true; more;) {
    cells.push_back(take_cell());
    more = !rest_.empty() && rest_[0] != '\n';
    if (more) rest_.remove_prefix(1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

void RecordReader::read_comment(Record& record) {
  record.mark = record.text.substr(0, record.text.find_first_not_of("#/%"));
  record.text.remove_prefix(record.mark.size());
  RecordReader(record.text, separator_).read_cells(record.marked_cells);
  if (std::ranges::count_if(record.marked_cells, looks_measured) < 2) record.marked_cells.clear();
  pass_line();
}

bool RecordReader::next(Record& record) {
  while (!rest_.empty()) {
    first_line_ = rest_.substr(0, rest_.find('\n'));
    record.line = line_;
    record.text = trim_cell(first_line_);
    record.cells.clear();
    record.marked_cells.clear();
    record.is_comment = starts_comment(record.text);
    if (record.is_comment) {
      read_comment(record);
    } else {
      read_cells(record.cells);
    }
    if (!rest_.empty()) rest_.remove_prefix(1);
    ++line_;
    // A spreadsheet quotes a comment that holds a separator.
    if (record.cells.size() == 1 && starts_comment(record.cells[0])) continue;
    if (record.is_comment || !record.cells.empty()) return true;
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
      if (record.mark_may_be_text()) {
        marked_numbers += std::ranges::count_if(record.marked_cells, looks_measured);
      }
      if (record.is_comment) continue;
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
