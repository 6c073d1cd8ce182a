// Tables of numbers as people save them: separated by commas, semicolons, tabs, bars or spaces,
// with or without a header, with titles, comments and empty rows.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm {

class TextTable {
 public:
  /// `text` is UTF-8, and `file` names it in messages. Throws InputError.
  TextTable(std::string_view text, std::string file);

  /// The names of the columns; empty if the file has none.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t rows() const { return lines_.size(); }

  /// The column of this name, ignoring case, spaces and punctuation. Throws if there are two.
  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view name) const;
  /// The same, or by its position from 1. Throws, with the nearest name, if there is none.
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

  /// Which of the tables that follow one another under a repeated header holds a row, from 0.
  [[nodiscard]] std::size_t part_of(std::size_t row) const;

  /// The place of a last row named Total or Sum, which is left out of the data.
  [[nodiscard]] const std::optional<std::string>& total_row() const { return total_row_; }

  /// A message for each kind of line that may or may not be a row, and what was made of it.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] const std::string& file() const { return file_; }

 private:
  [[nodiscard]] std::optional<std::string> spelled(std::string_view text, std::size_t row,
                                                   std::size_t column) const;
  [[nodiscard]] std::optional<double> parsed(std::string_view text, std::size_t row,
                                             std::size_t column) const;
  void start_part();
  void drop_total_row();
  void find_decimal_mark(char separator);

  std::string file_;
  std::vector<std::string> header_;
  std::size_t columns_ = 0;
  std::string cells_;
  std::vector<std::size_t> cell_ends_;
  std::vector<std::size_t> lines_;
  /// The first row after each repeat of the header.
  std::vector<std::size_t> part_starts_;
  std::optional<std::string> total_row_;
  std::vector<std::string> warnings_;
  /// '.' or ',', or zero if the file does not show which it uses.
  char decimal_mark_ = '.';
};

TextTable read_table(const std::filesystem::path& path);

}  // namespace ndevm
