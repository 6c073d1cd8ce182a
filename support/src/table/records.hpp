// The lines of a table that are not empty: rows of cells, and comments.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/support/csv.hpp"

namespace ndevm {

struct Record {
  std::size_t line = 0;
  /// The first line of the record as it stands in the file; a comment's is without its mark.
  std::string_view text;
  /// A comment's #, // or %. Empty for a row.
  std::string_view mark;
  /// Without the empty cells at its end. A comment has none.
  std::vector<std::string> cells;
  /// The cells of a comment whose mark could be the start of a name, as in "#2,0,0,1,1".
  std::vector<std::string> marked_cells;
};

class RecordReader {
 public:
  RecordReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// Gives the next record, or returns false at the end.
  bool next(Record& record);

  /// The line of a quote that is never closed, or zero.
  [[nodiscard]] std::size_t open_quote_line() const { return open_quote_line_; }

 private:
  [[nodiscard]] std::vector<std::string> unquoted_cells(std::string_view line) const;
  [[nodiscard]] bool swallows_a_row(std::string_view lines, bool is_closed) const;

  std::string_view rest_;
  char separator_;
  CsvQuotes quotes_ = CsvQuotes::rfc_4180;
  std::size_t line_ = 1;
  std::size_t open_quote_line_ = 0;
};

/// The separator under which the first records hold the most numbers.
char find_separator(std::string_view text);

}  // namespace ndevm
