// Tells a table's titles, header and data apart.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "records.hpp"

namespace ndevm {

struct TableLayout {
  std::vector<std::string> header;
  std::size_t columns = 0;
  /// Every record from this line on is data.
  std::size_t first_line = 0;
  /// Zero without a header.
  std::size_t header_line = 0;
  /// How many numbers most rows hold.
  std::size_t numbers = 0;
  /// Most rows start with text, so that one may well start with a comment's mark.
  bool starts_with_text = false;
};

TableLayout find_layout(std::string_view text, char separator);

/// NumPy and gnuplot users keep the header in a comment, not always with the data's separator.
/// Empty unless the comment holds `width` names.
std::vector<std::string> header_in_comment(const Record& comment, std::size_t width,
                                           char separator);

}  // namespace ndevm
