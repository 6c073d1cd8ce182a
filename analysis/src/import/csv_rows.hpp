// CSV under a header that is known in advance. Nothing is guessed from the rows, as it must be for
// a table of numbers: here a row without any is a failed benchmark, and # may start a command.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::analysis {

/// The number that the whole text spells, as in C; NaN and infinity too.
std::optional<double> spelled_number(std::string_view text);

struct CsvRow {
  std::string place;
  std::map<std::string, std::string> cells;  ///< By column; none is empty.
  bool decimal_comma = false;

  [[nodiscard]] std::string text(const std::string& column) const;
  [[nodiscard]] std::optional<double> number_if_any(const std::string& column) const;
  /// Throws InputError for an empty cell or other text.
  [[nodiscard]] double number(const std::string& column) const;
};

struct CsvRows {
  std::string preamble;  ///< What stands above the header.
  std::vector<CsvRow> rows;
};

/// None if no line names all the `columns`, which are in lower case. Throws InputError.
std::optional<CsvRows> read_csv_rows(std::string_view text, const std::string& file,
                                     const std::vector<std::string>& columns);

}  // namespace ndevm::analysis
