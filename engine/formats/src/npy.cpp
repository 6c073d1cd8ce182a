// NumPy's .npy, versions 1 to 3: a magic string, a header that is a Python dict, and the cells.
#include <map>

#include "grid_readers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

/// The header from the start of this key's value onwards.
std::string_view npy_value(std::string_view header, std::string_view key) {
  for (const char quote : {'\'', '"'}) {
    const std::size_t at = header.find(fmt::format("{0}{1}{0}", quote, key));
    if (at == std::string_view::npos) continue;
    const std::string_view rest = trim(header.substr(at + key.size() + 2));
    if (rest.starts_with(':')) return trim(rest.substr(1));
  }
  refuse("the .npy header has no '{}'", key);
}

std::vector<std::size_t> npy_shape(std::string_view value) {
  const std::size_t end = value.find(')');
  if (!value.starts_with('(') || end == std::string_view::npos) {
    refuse("the .npy header's shape is not a tuple: {}", excerpt(value));
  }
  std::vector<std::size_t> sizes;
  std::string_view rest = value.substr(1, end - 1);
  // Python 2 wrote long integers as 10L.
  for (std::string_view word; !(word = take_word(rest, ", L")).empty();) {
    const auto size = parse_number<std::size_t>(word);
    if (!size) refuse("the .npy header's shape holds {}, which is not a size", excerpt(word));
    sizes.push_back(*size);
  }
  return sizes;
}

}  // namespace

Grid parse_npy(const Source& source) {
  const std::string start = source.bytes.head(12);
  if (!start.starts_with("\x93NUMPY"))
    refuse("this is not a .npy file: its magic string is missing");
  if (start.size() < 12) refuse("the file is cut short in its header");
  const int version = static_cast<unsigned char>(start[6]);
  if (version < 1 || version > 3) refuse(".npy version {} is not one of 1 to 3", version);
  const std::size_t header_start = version == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t at = header_start; at-- > 8;) {
    length = length << 8 | static_cast<unsigned char>(start[at]);
  }
  if (length > 1 << 20) refuse("a .npy header of {} bytes is past the limit of 2^20", length);
  const std::string header = source.bytes.head(header_start + length);
  if (header.size() < header_start + length) refuse("the file is cut short in its header");

  using enum CellType;
  static const std::map<std::string_view, CellType> types{
      {"b1", uint8}, {"u1", uint8},  {"i1", int8},    {"u2", uint16},
      {"i2", int16}, {"u4", uint32}, {"i4", int32},   {"u8", uint64},
      {"i8", int64}, {"f2", uint16}, {"f4", float32}, {"f8", float64}};
  std::string_view rest = npy_value(header, "descr");
  const std::string_view descr = rest.starts_with('[') ? "a record" : take_word(rest, "'\"");
  const std::string_view code =
      descr.substr(std::min(descr.size(), descr.find_first_not_of("<>|=")));
  if (!types.contains(code)) {
    refuse("the dtype is {}; only bool, integers and floats of up to 64 bits are read",
           excerpt(descr));
  }
  const std::string_view fortran = npy_value(header, "fortran_order");
  if (!fortran.starts_with("True") && !fortran.starts_with("False")) {
    refuse("the .npy header's fortran_order is neither True nor False");
  }
  Grid grid{npy_shape(npy_value(header, "shape")), types.at(code),
            fortran[0] == 'T' ? CellOrder::first_axis_fastest : CellOrder::last_axis_fastest};
  grid.axis_order = AxisOrder::array;
  read_cells(grid, source.bytes, header.size(), descr[0] == '>', code != "f2", source);
  if (code == "f2") widen_half_precision(grid);
  return grid;
}

}  // namespace ndevm::formats
