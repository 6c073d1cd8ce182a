// Tells a table's titles, header and data apart.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "records.hpp"

namespace ndevm {

struct TableLayout {
  std::vector<std::string> header;
  std::size_t columns = 0;
  /// What stands between the header and the data, such as units.
  std::vector<std::string> below_header;
  /// Without a header, the words of the line above the data.
  std::vector<std::string> title;
  bool header_is_comment = false;
  /// Every record from this line on is data.
  std::size_t first_line = 0;
  /// Zero without a header.
  std::size_t header_line = 0;
  /// Most rows start with text, so that one may well start with a comment's mark.
  bool starts_with_text = false;
  /// All of them do.
  bool rows_are_marked = false;
};

TableLayout find_layout(std::string_view text, char separator);

/// A table that was printed for the eye may have single spaces inside its cells, as in "std dev"
/// and "1.5 ms". Gives such a table with a tab for each wider gap, and none for any other.
std::optional<std::string> with_tabs_for_wide_gaps(std::string_view text);

/// NumPy and gnuplot users keep the header in a comment, not always with the data's separator.
/// Empty unless the comment holds `width` names.
std::vector<std::string> header_in_comment(const Record& comment, std::size_t width,
                                           char separator);

}  // namespace ndevm
