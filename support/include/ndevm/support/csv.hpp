// Splits delimited text into cells.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm {

/// Some programs never quote, so that a word may start with a quote.
enum class CsvQuotes { rfc_4180, are_text };

/// Takes one record and its line end off `text`, and gives its cells without surrounding blanks. A
/// space as the separator stands for any run of spaces and tabs. If a quote is never closed there
/// is no record, and `text` stays.
std::optional<std::vector<std::string>> take_csv_record(std::string_view& text, char separator,
                                                        CsvQuotes quotes = CsvQuotes::rfc_4180);

}  // namespace ndevm
