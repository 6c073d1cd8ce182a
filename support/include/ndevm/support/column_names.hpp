// The names of columns, however they are styled.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ndevm {

/// Lower case, and without spaces or punctuation: "X_min " and "xmin" are one name.
std::string column_key(std::string_view name);

/// In lower case, split at punctuation, at capitals and around digits: "BBoxMin_X1" gives b, box,
/// min, x and 1.
std::vector<std::string> name_words(std::string_view name);

/// Whether `word` is one of the space-separated `words`.
bool is_one_of(std::string_view word, std::string_view words);
bool has_word(std::string_view name, std::string_view words);

}  // namespace ndevm
