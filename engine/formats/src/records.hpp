// Splits delimited text into records, with the quoting of RFC 4180.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::formats {

struct Record {
  std::size_t line = 0;
  /// The first line of the record as it stands in the file; a comment's is without its mark.
  std::string_view text;
  bool is_comment = false;
  /// Without the empty cells at its end. A comment has none.
  std::vector<std::string> cells;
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
  std::string take_quoted();
  std::string take_cell();

  std::string_view rest_;
  char separator_;
  std::size_t line_ = 1;
  std::size_t open_quote_line_ = 0;
};

/// The separator under which the first records hold the most numbers.
char find_separator(std::string_view text);

}  // namespace ndevm::formats
