// The data of a NRRD file, attached or detached, in each of its encodings.
#include <array>
#include <cmath>
#include <limits>

#include "grid_readers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "nrrd_header.hpp"
#include "nrrd_space.hpp"

namespace ndevm::formats {
namespace {

/// An integer may be printed as a float, such as 1.0 or 1e+02.
template <class Value>
std::optional<Value> parse_ascii_value(std::string_view word) {
  using Range = std::numeric_limits<Value>;
  const auto value = parse_number<Value>(word);
  if (value || !Range::is_integer) return value;
  // For this type libstdc++ reads on to a NUL, which a copy has.
  const auto real = parse_number<long double>(std::string(word));
  if (!real || *real != std::floor(*real) || *real < Range::lowest() || *real > Range::max()) {
    return std::nullopt;
  }
  return static_cast<Value>(*real);
}

template <class Value>
void append_ascii_as(std::string_view text, std::uint64_t count, std::vector<std::byte>& cells) {
  constexpr std::string_view separators = " \t\n\r\v\f,";
  for (std::uint64_t index = 0; index < count; ++index) {
    const std::string_view word = take_word(text, separators);
    if (word.empty()) refuse("the file is cut short: it holds {} of {} values", index, count);
    const auto value = parse_ascii_value<Value>(word);
    if (!value) refuse("value {} is {}, which does not fit the type", index + 1, excerpt(word));
    const auto bytes = std::as_bytes(std::span(&*value, 1));
    cells.insert(cells.end(), bytes.begin(), bytes.end());
  }
  if (!take_word(text, separators).empty()) {
    refuse("there are more values than the {} of the header", count);
  }
}

/// In the order of CellType.
constexpr std::array append_ascii{append_ascii_as<std::uint8_t>,  append_ascii_as<std::int8_t>,
                                  append_ascii_as<std::uint16_t>, append_ascii_as<std::int16_t>,
                                  append_ascii_as<std::uint32_t>, append_ascii_as<std::int32_t>,
                                  append_ascii_as<std::uint64_t>, append_ascii_as<std::int64_t>,
                                  append_ascii_as<float>,         append_ascii_as<double>};

std::string from_hex(std::string_view text) {
  std::string digits;
  while (!text.empty()) digits += take_word(text);
  std::string bytes(digits.size() / 2, '\0');
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const std::string_view pair(&digits[2 * at], 2);
    const auto value = parse_number<unsigned char>(pair, 16);
    if (!value) refuse("byte {} is {}, which is not hexadecimal", at + 1, excerpt(pair));
    bytes[at] = static_cast<char>(*value);
  }
  return bytes;
}

/// Lines are skipped before decompression, and bytes after it.
void append_nrrd_data(const Source& source, const NrrdHeader& header, std::string_view data,
                      std::uint64_t count, Grid& grid) {
  using enum NrrdEncoding;
  std::vector<std::byte>& cells = grid.cells;
  for (std::int64_t line = 0; line < header.line_skip && !data.empty(); ++line) take_line(data);
  const std::uint64_t size = count * bytes_per_cell(header.type);
  if (header.encoding == ascii || header.encoding == hex) {
    if (header.byte_skip < 0) refuse("a byte skip of -1 cannot be used with text encodings");
    data.remove_prefix(std::min<std::uint64_t>(data.size(), header.byte_skip));
    if (header.encoding == ascii) append_ascii[static_cast<int>(header.type)](data, count, cells);
    if (header.encoding == hex) Bytes{from_hex(data)}.append(0, size, cells);
  } else {
    const Codec compressed = header.encoding == gzip ? Codec::gzip : Codec::bzip2;
    const Bytes bytes = header.encoding != raw ? Bytes{data, compressed}
                        : header.byte_skip < 0
                            ? Bytes{data}
                            : Bytes{without_line_end(data, header.byte_skip + size)};
    const std::uint64_t offset =
        header.byte_skip >= 0 ? header.byte_skip : std::max(bytes.size(UINT64_MAX), size) - size;
    const bool is_final = header.data_files.size() <= 1 && keeps_nrrd_axes(header, source.options);
    append_cells(grid, bytes, offset, size, header.big_endian, is_final, source);
  }
}

}  // namespace

Grid parse_nrrd(const Source& source) {
  std::string_view text = source.bytes.stored;
  const NrrdHeader header = take_nrrd_header(text);
  Grid grid{header.sizes, header.type};
  const std::uint64_t cells = count_cells(grid.sizes, source.options.limits);
  const std::size_t files = header.data_files.size();
  if (files == 0) {
    append_nrrd_data(source, header, text, cells, grid);
  } else if (cells % files != 0) {
    refuse("{} data files cannot share {} cells equally", files, cells);
  }
  for (const std::string& name : header.data_files) {
    at_place("data file " + excerpt(name), [&] {
      const MappedFile file(source.path.parent_path() / name);
      append_nrrd_data(source, header, file.bytes(), cells / files, grid);
    });
  }
  if (header.encoding != NrrdEncoding::ascii) {
    to_native_order(grid.cells, bytes_per_cell(grid.type), header.big_endian);
  }
  keep_nrrd_space(grid, header, source);
  return grid;
}

}  // namespace ndevm::formats
