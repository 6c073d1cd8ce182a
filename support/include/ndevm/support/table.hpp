// Tables of numbers as people save them: separated by commas, semicolons, tabs, bars or spaces,
// with or without a header, with titles, comments and empty rows.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ndevm {

class TextTable {
 public:
  /// `text` is UTF-8, and `file` names it in messages. `has_header` is the user's word on whether
  /// the first row is the header. Throws InputError.
  TextTable(std::string_view text, std::string file, std::optional<bool> has_header = {});

  /// "0,1,2,3" is a row of numbers, and also what pandas writes above columns without names. Throws
  /// for such a first row, unless the user has said which it is.
  void require_plain_first_row() const;

  /// The names of the columns; empty if the file has none.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  /// The names are the words of a comment, which may be no header at all.
  [[nodiscard]] bool header_is_comment() const { return header_is_comment_; }
  /// Without a header, the cells of a line above the data that does not fit its columns.
  [[nodiscard]] const std::vector<std::string>& title() const { return title_; }
  /// A column's name and, where a row of units stands under the header, its unit.
  [[nodiscard]] std::string heading(std::size_t column) const;
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }

  /// Leaves out the rows, by their present numbers, that fail the test.
  void keep_rows(const std::function<bool(std::size_t row)>& test);
  /// The two parts of COLUMN=VALUE, as --where takes it.
  [[nodiscard]] std::pair<std::size_t, std::string> condition(const std::string& text) const;
  /// Whether a cell has the value that --where asks for.
  [[nodiscard]] bool holds(std::size_t row, std::size_t column, std::string_view value) const;

  /// The column of this name, ignoring case, spaces and punctuation. Throws if there are two.
  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view name) const;
  /// The same, or by its position from 1, or without its unit in brackets. Throws, with the nearest
  /// name, if there is none.
  [[nodiscard]] std::size_t column(std::string_view name) const;

  /// Without quotes or surrounding spaces.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;
  /// A cell's number spelled as in C, whatever the file's decimal mark and digit groups. None for
  /// an empty cell, NA or NaN. Throws, naming row and column, for other text or if it is ambiguous.
  [[nodiscard]] std::optional<std::string> number_text(std::size_t row, std::size_t column) const;
  [[nodiscard]] std::optional<double> number(std::size_t row, std::size_t column) const;
  /// The number in a cell such as "1.5 ms" or "4 KiB", whose unit is the caller's to apply.
  [[nodiscard]] std::optional<double> number_before_unit(std::size_t row, std::size_t column) const;
  [[nodiscard]] bool is_number(std::size_t row, std::size_t column) const;

  /// As in "boxes.csv: row 7", counting the file's lines from 1.
  [[nodiscard]] std::string place(std::size_t row) const;
  /// The header's name for a column, or else as in "column 3".
  [[nodiscard]] std::string column_name(std::size_t column) const;
  /// The same as a flag takes it, before quoting for the shell: by name, or else by position.
  [[nodiscard]] std::string flag_name(std::size_t column) const;

  /// Which of the tables that follow one another under a repeated header holds a row, from 0.
  [[nodiscard]] std::size_t part_of(std::size_t row) const { return rows_.at(row).part; }

  [[nodiscard]] const std::string& file() const { return file_; }

 private:
  struct Row {
    std::size_t line = 0;
    std::size_t part = 0;
    /// Its first entry in `cell_ends_`.
    std::size_t first_cell = 0;
  };

  void read_rows(std::string_view text, char separator, std::optional<bool> has_header);
  [[nodiscard]] std::optional<std::string> spelled(std::string_view text, std::size_t row,
                                                   std::size_t column) const;
  [[nodiscard]] std::optional<double> parsed(std::string_view text, std::size_t row,
                                             std::size_t column) const;
  void drop_total_row();
  void find_decimal_marks(char separator);

  std::string file_;
  std::vector<std::string> header_;
  std::vector<std::string> title_;
  std::vector<std::string> below_header_;
  bool header_is_comment_ = false;
  bool first_row_may_be_header_ = false;
  std::size_t columns_ = 0;
  std::string cells_;
  std::vector<std::size_t> cell_ends_;
  std::vector<Row> rows_;
  /// For each column '.' or ',', or zero if the file does not show which it uses.
  std::string decimal_marks_;
};

TextTable read_table(const std::filesystem::path& path, std::optional<bool> has_header = {});

}  // namespace ndevm
