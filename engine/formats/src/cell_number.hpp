// Numbers as spreadsheets and people write them: 1,5  1.234,5  1 234  1'234  +2e3.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ndevm::formats {

/// `text` as C spells it, if it is a number with this decimal mark ('.' or ',').
std::optional<std::string> plain_number(std::string_view text, char decimal_mark);

/// With either mark.
bool looks_numeric(std::string_view text);

/// Empty, or a usual word for no value: NA, N/A, NaN, null, None, #N/A or a dash.
bool is_missing_value(std::string_view text);

}  // namespace ndevm::formats
