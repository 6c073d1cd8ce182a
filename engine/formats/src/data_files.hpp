// What NRRD and MetaImage share: cells that follow a text header, or lie in the files that it
// names.
#pragma once

#include <functional>

#include "grid_readers.hpp"

namespace ndevm::formats {

/// Takes a line off `text`, and returns it without its end.
std::string_view take_line(std::string_view& text);

/// `value` is one name, a pattern such as "slice%03d.raw 1 40 1", or "LIST", which takes the names
/// off `rest`, a line each.
std::vector<std::string> data_file_names(std::string_view value, std::string_view& rest);

/// Calls `append` with each file's bytes and its equal share of the `count` values, or without
/// files with `attached` and all of them.
void read_data(const Source& source, const std::vector<std::string>& files,
               std::string_view attached, std::uint64_t count,
               const std::function<void(std::string_view data, std::uint64_t count)>& append);

/// Adds the numbers in `text`, which must be `count` that fit the grid's type, to its cells.
void append_text_cells(std::string_view text, std::uint64_t count, Grid& grid);

}  // namespace ndevm::formats
