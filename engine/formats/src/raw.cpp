// Cells without a header, described by a name such as lobster_301x324x56_uint8.raw or by options.
#include <algorithm>

#include "grid_readers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

/// In the order of CellType.
const std::vector<std::string> cell_type_names{"uint8", "int8",   "uint16", "int16",   "uint32",
                                               "int32", "uint64", "int64",  "float32", "float64"};

std::optional<CellType> find_cell_type(std::string_view name) {
  if (name == "float") return CellType::float32;
  if (name == "double") return CellType::float64;
  const auto found = std::ranges::find(cell_type_names, name);
  if (found == cell_type_names.end()) return std::nullopt;
  return static_cast<CellType>(found - cell_type_names.begin());
}

std::vector<std::size_t> sizes_in_word(std::string_view word) {
  std::vector<std::size_t> sizes;
  while (!word.empty()) {
    const auto size = parse_number<std::size_t>(take_word(word, "x"));
    if (!size) return {};
    sizes.push_back(*size);
  }
  return sizes;
}

RawLayout layout_in_name(const std::filesystem::path& path) {
  const std::string name = lower_case(path.filename().string());
  RawLayout layout;
  std::vector<std::size_t> previous;
  for (std::string_view rest = name; !rest.empty();) {
    const std::string_view word = take_word(rest, "_-. ");
    if (const auto type = find_cell_type(word)) {
      layout.type = type;
      // A lone number is a size only just before the type.
      if (layout.sizes.empty()) layout.sizes = previous;
    }
    previous = sizes_in_word(word);
    if (previous.size() > 1) layout.sizes = previous;
  }
  return layout;
}

}  // namespace

CellType parse_cell_type(const std::string& name) {
  const auto type = find_cell_type(lower_case(name));
  if (!type) throw InputError(unknown_name("cell type", name, cell_type_names));
  return *type;
}

void check_raw_sizes(const std::filesystem::path& path, const ReadOptions& options) {
  const auto sizes = options.raw.sizes.empty() ? layout_in_name(path).sizes : options.raw.sizes;
  if (!sizes.empty()) count_cells(sizes, options.limits);
}

Grid parse_raw(const Source& source) {
  const RawLayout& given = source.options.raw;
  const RawLayout named = layout_in_name(source.path);
  Grid grid{.sizes = given.sizes.empty() ? named.sizes : given.sizes,
            .type = given.type.value_or(named.type.value_or(CellType::uint8))};
  if (grid.sizes.empty()) {
    refuse("the sizes are unknown: name the file like scan_64x64x32_uint8.raw, or give --sizes");
  }
  for (const char* flag : {"--sizes", "--type", "--endian", "--header-bytes"}) {
    source.note_acted(flag);
  }
  at_place(
      fmt::format("read with --sizes {} --type {}", fmt::join(grid.sizes, "x"),
                  cell_type_names[static_cast<int>(grid.type)]),
      [&] { read_cells(grid, source.bytes, given.header_bytes, given.big_endian, true, source); });
  return grid;
}

}  // namespace ndevm::formats
