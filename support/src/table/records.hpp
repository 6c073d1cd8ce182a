// Splits delimited text into records, with the quoting of RFC 4180.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm {

struct Record {
  std::size_t line = 0;
  /// The first line of the record as it stands in the file; a comment's is without its mark.
  std::string_view text;
  bool is_comment = false;
  /// Without the empty cells at its end. A comment has none.
  std::vector<std::string> cells;
  /// A comment's mark, and its cells if it holds two numbers or more: it may be a row after all.
  std::string_view mark;
  std::vector<std::string> marked_cells;

  /// Whether the mark could be the start of a name, as in "#2,0,0,1,1".
  [[nodiscard]] bool mark_may_be_text() const;
  /// Makes a row of such a comment.
  void take_mark_as_text();
};

class RecordReader {
 public:
  /// A space as the separator stands for any run of spaces and tabs.
  RecordReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// Gives the next record that is not empty, or returns false at the end.
  bool next(Record& record);

  /// The line of a quote that is never closed, or zero.
  [[nodiscard]] std::size_t open_quote_line() const { return open_quote_line_; }

 private:
  void pass_blanks();
  void pass_line();
  void read_comment(Record& record);
  void read_cells(std::vector<std::string>& cells);
  [[nodiscard]] bool quote_is_text() const;
  std::string take_quoted();
  std::string take_cell();

  std::string_view rest_;
  std::string_view first_line_;
  char separator_;
  std::size_t line_ = 1;
  std::size_t open_quote_line_ = 0;
};

/// The separator under which the first records hold the most numbers.
char find_separator(std::string_view text);

}  // namespace ndevm
