#include "ndevm/support/table.hpp"

#include <algorithm>

#include "ndevm/support/cell_number.hpp"
#include "ndevm/support/column_names.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "records.hpp"
#include "table_layout.hpp"

namespace ndevm {
namespace {

/// Rows are padded to the table's width, so a bound on it keeps memory in step with the file.
constexpr std::size_t max_columns = 1000;

/// Lines that share a warning.
struct DoubtfulLines {
  std::string_view message;
  std::size_t first = 0;
  std::size_t count = 0;

  void add(std::size_t line) {
    if (count++ == 0) first = line;
  }
};

bool hides_a_full_row(const Record& comment, const TableLayout& layout) {
  const std::size_t numbers = std::ranges::count_if(comment.marked_cells, looks_measured);
  return comment.line > layout.header_line && comment.marked_cells.size() <= layout.columns &&
         numbers != 0 &&
         (numbers >= layout.numbers || comment.marked_cells.size() == layout.columns);
}

bool is_same_row(const std::vector<std::string>& row, const std::vector<std::string>& header) {
  if (header.empty() || row[0] != header[0]) return false;
  std::vector<std::string> cells = row;
  if (cells.size() < header.size()) cells.resize(header.size());
  return cells == header;
}

/// Nobody writes 1 as 1.000 in a column whose other numbers are like 10 and 100, whatever mark
/// the other columns use.
std::optional<std::size_t> row_of_likely_thousands(const TextTable& table, std::size_t column,
                                                   char mark) {
  const std::string zeros{mark, '0', '0', '0'};
  std::optional<std::size_t> found;
  bool has_bare_number = false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.cell(row, column);
    if (text.find(mark) == std::string_view::npos) {
      has_bare_number = has_bare_number || (text != "0" && looks_numeric(text));
    } else if (!plain_number(text, '.') || !plain_number(text, ',')) {
      return std::nullopt;
    } else if (!found && text.ends_with(zeros)) {
      found = row;
    }
  }
  return has_bare_number ? found : std::nullopt;
}

bool may_hold_rows(const std::string& cell, char separator, std::size_t columns) {
  return separator != ' ' && cell.find('\n') != std::string::npos &&
         static_cast<std::size_t>(std::ranges::count(cell, separator)) + 1 >= columns;
}

}  // namespace

TextTable::TextTable(std::string_view text, std::string file) : file_(std::move(file)) {
  // Excel's first line may declare the separator.
  const bool declared =
      text.size() > 5 && lower_case(text.substr(0, 4)) == "sep=" && text[5] == '\n';
  const char separator = declared ? text[4] : find_separator(text);
  if (declared) text.remove_prefix(5);

  TableLayout layout = find_layout(text, separator);
  header_ = std::move(layout.header);
  columns_ = layout.columns;
  if (columns_ > max_columns) {
    refuse("{}: {} columns are past the limit of {}", file_, columns_, max_columns);
  }
  DoubtfulLines marked{
      "read as a row, though it starts like a comment; a space after the mark makes it one"};
  DoubtfulLines commented{
      "left out as a comment, though it is a full row; quotes around its first cell keep it"};
  DoubtfulLines quoted{"a cell in quotes runs over several lines, which may be rows"};
  RecordReader reader(text, separator);
  for (Record record; reader.next(record) && reader.open_quote_line() == 0;) {
    if (record.is_comment) {
      if (!header_.empty() && header_in_comment(record, columns_, separator) == header_)
        start_part();
      if (!hides_a_full_row(record, layout)) continue;
      const bool is_row = layout.starts_with_text && record.mark_may_be_text();
      (is_row ? marked : commented).add(record.line);
      if (!is_row) continue;
      record.take_mark_as_text();
    } else if (record.line < layout.first_line) {
      continue;
    } else if (is_same_row(record.cells, header_)) {
      start_part();
      continue;
    }
    lines_.push_back(record.line);
    if (record.cells.size() > columns_) {
      refuse("{}: there are {} cells, but {} {}", place(rows() - 1), record.cells.size(),
             header_.empty() ? "most rows have" : "the header has", columns_);
    }
    record.cells.resize(columns_);
    for (const std::string& content : record.cells) {
      if (may_hold_rows(content, separator, columns_)) quoted.add(record.line);
      cells_ += content;
      cell_ends_.push_back(cells_.size());
    }
  }
  if (reader.open_quote_line() != 0) {
    refuse("{}: row {}: a quote is never closed", file_, reader.open_quote_line());
  }
  for (const auto& [message, first, count] : {marked, commented, quoted}) {
    if (count == 0) continue;
    warnings_.push_back(fmt::format("{}: row {}{}: {}", file_, first,
                                    count == 1 ? "" : fmt::format(" and {} more", count - 1),
                                    message));
  }
  drop_total_row();
  find_decimal_mark(separator);
  for (std::size_t column = 0; column < columns_ && decimal_mark_ != '\0'; ++column) {
    const auto row = row_of_likely_thousands(*this, column, decimal_mark_);
    if (!row) continue;
    warnings_.push_back(
        fmt::format("{}: {} is {}, which was read as a decimal, though the column's other numbers "
                    "are whole; save thousands without a mark",
                    place(*row), column_name(column), excerpt(cell(*row, column))));
  }
}

void TextTable::start_part() {
  if (rows() > (part_starts_.empty() ? 0 : part_starts_.back())) part_starts_.push_back(rows());
}

std::size_t TextTable::part_of(std::size_t row) const {
  return std::ranges::upper_bound(part_starts_, row) - part_starts_.begin();
}

void TextTable::drop_total_row() {
  if (rows() < 2) return;
  for (std::size_t column = 0; column < std::min<std::size_t>(columns_, 2); ++column) {
    const auto is_total = [&](std::size_t row) {
      const std::string word = column_key(cell(row, column));
      return word == "total" || word == "totals" || word == "grandtotal" || word == "sum";
    };
    if (!is_total(rows() - 1)) continue;
    // A word that other rows have too is a name.
    for (std::size_t row = 0; row + 1 < rows(); ++row) {
      if (is_total(row)) return;
    }
    total_row_ = place(rows() - 1);
    warnings_.push_back(place(rows() - 1) + ": left out as a total");
    lines_.pop_back();
    cell_ends_.resize(rows() * columns_);
    return;
  }
}

/// Only cells such as 1,234 and 1.234 depend on the mark. The other cells show which it is; failing
/// that, the separator does, if the doubtful cells all use the mark that usually goes with it.
void TextTable::find_decimal_mark(char separator) {
  const char usual = separator == ';' ? ',' : '.';
  bool shows_point = false;
  bool shows_comma = false;
  bool unusual = false;
  for (std::size_t index = 0; index < cell_ends_.size(); ++index) {
    std::string_view text = cell(index / columns_, index % columns_);
    if (text.find_first_of(".,") == std::string_view::npos) continue;
    text = split_unit(text).number;
    const bool as_point = plain_number(text, '.').has_value();
    const bool as_comma = plain_number(text, ',').has_value();
    shows_point = shows_point || (as_point && !as_comma);
    shows_comma = shows_comma || (as_comma && !as_point);
    unusual = unusual || (as_point && as_comma && text.find(usual) == std::string_view::npos);
  }
  if (shows_point != shows_comma) {
    decimal_mark_ = shows_point ? '.' : ',';
  } else {
    decimal_mark_ = shows_point || unusual ? '\0' : usual;
  }
}

std::optional<std::size_t> TextTable::find_column(std::string_view name) const {
  if (std::ranges::count(header_, name) == 1) {
    return std::ranges::find(header_, name) - header_.begin();
  }
  std::optional<std::size_t> found;
  for (std::size_t index = 0; index < header_.size(); ++index) {
    if (column_key(header_[index]) != column_key(name)) continue;
    if (found) {
      refuse("{}: columns {} and {} are both named {}", file_, *found + 1, index + 1,
             excerpt(name));
    }
    found = index;
  }
  return found;
}

std::size_t TextTable::column(std::string_view name) const {
  if (const auto found = find_column(name)) return *found;
  const auto position = parse_number<std::size_t>(name);
  if (position && *position >= 1 && *position <= columns_) return *position - 1;
  if (header_.empty() || position) {
    refuse("{}: there is no column {}; give a position from 1 to {}", file_, excerpt(name),
           columns_);
  }
  refuse("{}: {}", file_, unknown_name("column", name, header_));
}

std::string_view TextTable::cell(std::size_t row, std::size_t column) const {
  const std::size_t index = row * columns_ + column;
  const std::size_t first = index == 0 ? 0 : cell_ends_.at(index - 1);
  return std::string_view(cells_).substr(first, cell_ends_.at(index) - first);
}

std::optional<std::string> TextTable::number_text(std::size_t row, std::size_t column) const {
  return spelled(cell(row, column), row, column);
}

std::optional<double> TextTable::number(std::size_t row, std::size_t column) const {
  return parsed(cell(row, column), row, column);
}

std::optional<double> TextTable::number_before_unit(std::size_t row, std::size_t column) const {
  const std::string_view text = cell(row, column);
  return parsed(looks_measured(text) && !looks_numeric(text) ? split_unit(text).number : text, row,
                column);
}

std::optional<std::string> TextTable::spelled(std::string_view text, std::size_t row,
                                              std::size_t column) const {
  auto as_point = plain_number(text, '.');
  if (as_point && decimal_mark_ == '.') return as_point;
  auto as_comma = plain_number(text, ',');
  if (as_comma && (decimal_mark_ == ',' || !as_point || as_point == as_comma)) return as_comma;
  if (as_point && !as_comma) return as_point;
  if (is_missing_value(text)) return std::nullopt;
  if (!as_point)
    refuse("{}: {} is {}, not a number", place(row), column_name(column), excerpt(text));
  refuse(
      "{}: {} is {}, which could mean {} or {}; save the file without digit groups, or with a "
      "fourth decimal place",
      place(row), column_name(column), excerpt(text), *as_point, *as_comma);
}

std::optional<double> TextTable::parsed(std::string_view text, std::size_t row,
                                        std::size_t column) const {
  const auto plain = spelled(text, row, column);
  if (!plain) return std::nullopt;
  const auto value = parse_number<double>(*plain);
  if (!value)
    refuse("{}: {} is {}, out of range", place(row), column_name(column), excerpt(*plain));
  return value;
}

bool TextTable::is_number(std::size_t row, std::size_t column) const {
  return looks_numeric(cell(row, column));
}

std::string TextTable::place(std::size_t row) const {
  return fmt::format("{}: row {}", file_, lines_.at(row));
}

std::string TextTable::column_name(std::size_t column) const {
  if (header_.empty() || header_[column].empty()) return fmt::format("column {}", column + 1);
  const std::string quoted = excerpt(header_[column]);
  return quoted.substr(1, quoted.size() - 2);
}

TextTable read_table(const std::filesystem::path& path) {
  return {read_text_file(path), path.string()};
}

}  // namespace ndevm
