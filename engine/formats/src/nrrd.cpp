// The data of a NRRD file, attached or detached, in each of its encodings.
#include "data_files.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "nrrd_header.hpp"

namespace ndevm::formats {
namespace {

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
  for (std::int64_t line = 0; line < header.line_skip && !data.empty(); ++line) take_line(data);
  const std::uint64_t size = count * bytes_per_cell(header.type);
  if (header.encoding == ascii || header.encoding == hex) {
    if (header.byte_skip < 0) refuse("a byte skip of -1 cannot be used with text encodings");
    data.remove_prefix(std::min<std::uint64_t>(data.size(), header.byte_skip));
    if (header.encoding == ascii) append_text_cells(data, count, grid);
    if (header.encoding == hex) Bytes{from_hex(data)}.append(0, size, grid.cells);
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
  read_data(source, header.data_files, text, count_cells(grid.sizes, source.options.limits),
            [&](std::string_view data, std::uint64_t count) {
              append_nrrd_data(source, header, data, count, grid);
            });
  if (header.encoding != NrrdEncoding::ascii) {
    to_native_order(grid.cells, bytes_per_cell(grid.type), header.big_endian);
  }
  keep_nrrd_space(grid, header, source);
  return grid;
}

}  // namespace ndevm::formats
