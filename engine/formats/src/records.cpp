#include "records.hpp"

#include <algorithm>

#include "cell_number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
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
  return line.starts_with('#') || line.starts_with("//") || line.starts_with('%');
}

}  // namespace

void RecordReader::pass_blanks() {
  rest_.remove_prefix(
      std::min(rest_.size(), rest_.find_first_not_of(separator_ == '\t' ? " " : " \t")));
}

void RecordReader::pass_line() { rest_.remove_prefix(std::min(rest_.size(), rest_.find('\n'))); }

std::string RecordReader::take_quoted() {
  std::string cell;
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

bool RecordReader::next(Record& record) {
  while (!rest_.empty()) {
    record.line = line_;
    record.text = trim_cell(rest_.substr(0, rest_.find('\n')));
    record.cells.clear();
    record.is_comment = starts_comment(record.text);
    if (record.is_comment) {
      record.text.remove_prefix(std::min(record.text.size(), record.text.find_first_not_of("#/%")));
      pass_line();
    }
    for (bool more = !record.is_comment; more;) {
      record.cells.push_back(take_cell());
      more = !rest_.empty() && rest_[0] != '\n';
      if (more) rest_.remove_prefix(1);
    }
    if (!rest_.empty()) rest_.remove_prefix(1);
    ++line_;
    while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
    // A spreadsheet quotes a comment that holds a separator.
    if (record.cells.size() == 1 && starts_comment(record.cells[0])) continue;
    if (record.is_comment || !record.cells.empty()) return true;
  }
  return false;
}

char find_separator(std::string_view text) {
  char best = ',';
  std::pair<std::size_t, std::size_t> best_score;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    RecordReader reader(text, separator);
    // Splits decide only among files without numbers, and never for spaces.
    std::size_t numbers = 0;
    std::size_t splits = 0;
    Record record;
    for (int sampled = 0; sampled < 200 && reader.next(record);) {
      if (record.is_comment) continue;
      ++sampled;
      numbers += std::ranges::count_if(record.cells, looks_numeric);
      splits += separator == ' ' ? 0 : record.cells.size() - 1;
    }
    // Spaces also split names and notes, so they must win by a wide margin.
    if (separator == ' ') numbers -= numbers / 3;
    const std::pair score(numbers, numbers == 0 ? splits : 0);
    if (score > best_score) {
      best = separator;
      best_score = score;
    }
  }
  return best;
}

}  // namespace ndevm::formats
