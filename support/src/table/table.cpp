#include "ndevm/support/table.hpp"

#include <algorithm>
#include <cmath>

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

bool is_same_row(const std::vector<std::string>& row, const std::vector<std::string>& header) {
  if (header.empty() || row[0] != header[0]) return false;
  std::vector<std::string> cells = row;
  if (cells.size() < header.size()) cells.resize(header.size());
  return cells == header;
}

/// Nobody writes 1 as 1.000 in a column whose other numbers are like 10 and 100, whatever mark
/// the other columns use.
bool has_likely_thousands(const TextTable& table, std::size_t column, char mark) {
  const std::string zeros{mark, '0', '0', '0'};
  bool has_round_number = false;
  bool has_bare_number = false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view text = table.cell(row, column);
    if (text.find(mark) == std::string_view::npos) {
      has_bare_number = has_bare_number || (text.size() > 1 && looks_numeric(text));
    } else if (!plain_number(text, '.') || !plain_number(text, ',')) {
      return false;
    }
    has_round_number = has_round_number || text.ends_with(zeros);
  }
  return has_bare_number && has_round_number;
}

/// Among rows that start with a name, "#2,0,0,1,1" is a row, since 2 alone would be no name.
/// "#door,0,0,1,1" may as well be a row that was put out of use, and is refused.
bool is_marked_row(const Record& comment, const TableLayout& layout, const std::string& file) {
  if (comment.marked_cells.empty() || comment.marked_cells.size() > layout.columns ||
      comment.line < layout.header_line || !layout.starts_with_text) {
    return false;
  }
  if (layout.rows_are_marked ||
      looks_numeric(comment.marked_cells[0].substr(comment.mark.size()))) {
    return true;
  }
  refuse(
      "{}: row {}: {} may start a row or a comment; put quotes around it for a row, or a space "
      "after the {} for a comment",
      file, comment.line, excerpt(comment.marked_cells[0]), comment.mark);
}

}  // namespace

TextTable::TextTable(std::string_view text, std::string file, std::optional<bool> has_header)
    : file_(std::move(file)) {
  // Excel's first line may declare the separator.
  const bool declared =
      text.size() > 5 && lower_case(text.substr(0, 4)) == "sep=" && text[5] == '\n';
  const char separator = declared ? text[4] : find_separator(text);
  if (declared) text.remove_prefix(5);
  const auto tabbed = separator == ' ' ? with_tabs_for_wide_gaps(text) : std::nullopt;
  read_rows(tabbed ? *tabbed : text, tabbed ? '\t' : separator, has_header);
  find_decimal_marks(separator);
  drop_total_row();

  first_row_may_be_header_ = !has_header && header_.empty() && rows() > 1 && columns_ > 2;
  for (std::size_t column = 0; column < columns_ && first_row_may_be_header_; ++column) {
    first_row_may_be_header_ = cell(0, column) == std::to_string(column);
  }
}

void TextTable::read_rows(std::string_view text, char separator, std::optional<bool> has_header) {
  const TableLayout layout = find_layout(text, separator);
  columns_ = layout.columns;
  if (columns_ > max_columns) {
    refuse("{}: {} columns are past the limit of {}", file_, columns_, max_columns);
  }
  std::size_t first_line = layout.first_line;
  if (has_header.value_or(true)) {
    header_ = layout.header;
    title_ = layout.title;
    below_header_ = layout.below_header;
    header_is_comment_ = layout.header_is_comment;
  } else if (layout.header_line != 0) {
    first_line = layout.header_line;
  }
  std::size_t part = 0;
  RecordReader reader(text, separator);
  for (Record record; reader.next(record) && reader.open_quote_line() == 0;) {
    if (is_marked_row(record, layout, file_)) {
      record.cells = record.marked_cells;
    } else if (record.line < first_line) {
      continue;
    }
    const bool is_comment = record.cells.empty();
    if (is_comment ? header_is_comment_ && header_in_comment(record, columns_, separator) == header_
                   : is_same_row(record.cells, header_)) {
      if (!rows_.empty()) part = rows_.back().part + 1;
      continue;
    }
    if (is_comment) continue;
    if (record.cells.size() > columns_) {
      refuse("{}: row {}: there are {} cells, but {} {}", file_, record.line, record.cells.size(),
             header_.empty() ? "most rows have" : "the header has", columns_);
    }
    record.cells.resize(columns_);
    if (has_header.value_or(false) && header_.empty()) {
      header_ = record.cells;
      continue;
    }
    rows_.push_back({record.line, part, cell_ends_.size()});
    for (const std::string& content : record.cells) {
      cells_ += content;
      cell_ends_.push_back(cells_.size());
    }
  }
  if (reader.open_quote_line() != 0) {
    refuse("{}: row {}: a quote is never closed", file_, reader.open_quote_line());
  }
}

void TextTable::require_plain_first_row() const {
  if (!first_row_may_be_header_) return;
  refuse("{}: the row may be data, or number the columns as pandas does; give --header yes or no",
         place(0));
}

/// A last row named Total is one if it adds up a column, or has no number.
void TextTable::drop_total_row() {
  if (rows() < 2) return;
  const std::size_t last = rows() - 1;
  const auto is_named_total = [&](std::size_t row) {
    constexpr std::string_view names = "total totals grandtotal sum";
    return is_one_of(column_key(cell(row, 0)), names) ||
           (columns_ > 1 && is_one_of(column_key(cell(row, 1)), names));
  };
  if (!is_named_total(last)) return;
  // A word that other rows have too is a name.
  for (std::size_t row = 0; row < last; ++row) {
    if (is_named_total(row)) return;
  }
  bool has_number = false;
  bool adds_up = false;
  for (std::size_t column = 0; column < columns_; ++column) {
    const auto value = [&](std::size_t row) {
      const auto text = plain_number(cell(row, column), decimal_marks_[column] == ',' ? ',' : '.');
      return parse_number<double>(text.value_or("")).value_or(0);
    };
    double sum = 0;
    for (std::size_t row = 0; row < last; ++row) sum += value(row);
    has_number = has_number || looks_measured(cell(last, column));
    // The cells may have been rounded after they were added.
    adds_up = adds_up || std::abs(sum - value(last)) < 1e-3 * std::abs(sum);
  }
  if (has_number && !adds_up) {
    refuse("{}: the row is named like a total, but adds up no column; delete or rename it",
           place(last));
  }
  rows_.pop_back();
}

/// Only cells such as 1,234 and 1.234 depend on the mark. The other cells show which it is; failing
/// that, the separator does, if the doubtful cells all use the mark that usually goes with it.
void TextTable::find_decimal_marks(char separator) {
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
  char mark = shows_point || unusual ? '\0' : usual;
  if (shows_point != shows_comma) mark = shows_point ? '.' : ',';
  for (std::size_t column = 0; column < columns_; ++column) {
    decimal_marks_ += mark != '\0' && has_likely_thousands(*this, column, mark) ? '\0' : mark;
  }
}

void TextTable::keep_rows(const std::function<bool(std::size_t row)>& test) {
  std::vector<Row> kept;
  for (std::size_t row = 0; row < rows(); ++row) {
    if (test(row)) kept.push_back(rows_[row]);
  }
  rows_ = std::move(kept);
}

std::pair<std::size_t, std::string> TextTable::condition(const std::string& text) const {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) refuse("--where: {} is not COLUMN=VALUE", excerpt(text));
  return {column(text.substr(0, equals)), text.substr(equals + 1)};
}

bool TextTable::holds(std::size_t row, std::size_t column, std::string_view value) const {
  // pandas writes 5 as 5.0 in a column with gaps. As versions, 1.1 and 1.10 stay different.
  const std::string_view text = cell(row, column);
  return text == value || (parse_number<long long>(value) && text.starts_with(value) &&
                           text.substr(value.size()) == ".0");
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
  // "Name" will do for "Name (time in us)".
  const auto has_name = [&](const std::string& whole) {
    return column_key(whole.substr(0, whole.find_first_of("(["))) == column_key(name);
  };
  if (std::ranges::count_if(header_, has_name) == 1) {
    return std::ranges::find_if(header_, has_name) - header_.begin();
  }
  if (header_.empty() || position) {
    refuse("{}: there is no column {}; give a position from 1 to {}", file_, excerpt(name),
           columns_);
  }
  refuse("{}: {}", file_, unknown_name("column", name, header_));
}

std::string_view TextTable::cell(std::size_t row, std::size_t column) const {
  const std::size_t index = rows_.at(row).first_cell + column;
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
  if (as_point && decimal_marks_[column] == '.') return as_point;
  auto as_comma = plain_number(text, ',');
  if (as_comma && (decimal_marks_[column] == ',' || !as_point || as_point == as_comma))
    return as_comma;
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
  return fmt::format("{}: row {}", file_, rows_.at(row).line);
}

std::string TextTable::column_name(std::size_t column) const {
  if (header_.empty() || header_[column].empty()) return fmt::format("column {}", column + 1);
  const std::string quoted = excerpt(header_[column]);
  return quoted.substr(1, quoted.size() - 2);
}

std::string TextTable::flag_name(std::size_t column) const {
  const std::string name = column_name(column);
  const bool is_usable =
      std::ranges::count(header_, name) == 1 && name.find_first_of(",=") == std::string::npos;
  return is_usable ? name : std::to_string(column + 1);
}

std::string TextTable::heading(std::size_t column) const {
  if (header_.empty()) return "";
  const bool has_unit = column < below_header_.size() && !below_header_[column].empty();
  return has_unit ? fmt::format("{} ({})", header_[column], below_header_[column])
                  : header_[column];
}

TextTable read_table(const std::filesystem::path& path, std::optional<bool> has_header) {
  return {read_text_file(path), path.string(), has_header};
}

}  // namespace ndevm
