// Tells a table's titles, header and data apart.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::formats {

struct TableLayout {
  std::vector<std::string> header;
  std::size_t columns = 0;
  /// Every record from this line on is data.
  std::size_t first_line = 0;
};

TableLayout find_layout(std::string_view text, char separator);

/// Lower case, and without spaces or punctuation: "X_min " and "xmin" are one name.
std::string column_key(std::string_view name);

}  // namespace ndevm::formats
