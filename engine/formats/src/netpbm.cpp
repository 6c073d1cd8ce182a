// PBM, PGM and PPM, plain (P1 to P3) and binary (P4 to P6).
#include <algorithm>
#include <cstring>

#include "layers.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::formats {
namespace {

class NetpbmScanner {
 public:
  explicit NetpbmScanner(std::string_view text) : text_(text), rest_(text.substr(2)) {}

  /// Passes spaces and comments, and tells whether anything follows them.
  bool more() {
    while (!rest_.empty() && (rest_[0] == '#' || trim(rest_.substr(0, 1)).empty())) pass_blank();
    return !rest_.empty();
  }

  /// `digits` bounds its length: a plain PBM needs nothing between its bits.
  std::size_t number(std::string_view what, std::size_t most, std::size_t digits = 64) {
    if (!more()) refuse("the file is cut short: {} is missing", what);
    std::string_view ahead = rest_.substr(0, digits);
    const std::string_view word = take_word(ahead, " \t\n\r\v\f#");
    const auto value = parse_number<std::size_t>(word);
    if (!value || *value > most) {
      refuse("line {}: {} must be a whole number from 0 to {}, not {}", line(), what, most,
             excerpt(word));
    }
    rest_.remove_prefix(word.size());
    return *value;
  }

  /// Exactly one blank, or a comment, parts the header from binary cells. A header written with
  /// CRLF has two, which shows in the file's length.
  std::string_view binary_cells(std::uint64_t expected) {
    if (rest_.starts_with("\r\n") && rest_.size() == expected + 2) rest_.remove_prefix(1);
    if (!rest_.empty()) pass_blank();
    return without_line_end(rest_, expected);
  }

  [[nodiscard]] std::size_t bytes_left() const { return rest_.size(); }
  [[nodiscard]] std::size_t line() const {
    return 1 + std::count(text_.begin(), text_.end() - rest_.size(), '\n');
  }

 private:
  void pass_blank() {
    const std::size_t end = rest_[0] == '#' ? rest_.find_first_of("\r\n") : 0;
    rest_.remove_prefix(std::min(end, rest_.size() - 1) + 1);
  }

  std::string_view text_;
  std::string_view rest_;
};

void read_plain_cells(NetpbmScanner& scanner, Grid& grid, std::uint64_t cells, std::size_t maxval,
                      bool is_bitmap) {
  if (scanner.bytes_left() < cells * (is_bitmap ? 1 : 2)) {
    refuse("the file is cut short: {} bytes cannot hold {} values", scanner.bytes_left(), cells);
  }
  grid.cells.resize(cells * bytes_per_cell(grid.type));
  for (std::uint64_t cell = 0; cell < cells; ++cell) {
    const std::uint16_t value = scanner.number("a pixel", maxval, is_bitmap ? 1 : 64);
    if (grid.type == CellType::uint8) {
      grid.cells[cell] = static_cast<std::byte>(value);
    } else {
      std::memcpy(&grid.cells[2 * cell], &value, sizeof value);
    }
  }
  if (scanner.more()) {
    refuse("line {}: there are more values than the {} of the header", scanner.line(),
           fmt::join(grid.sizes, " x "));
  }
}

/// Rows are padded to whole bytes, and the first pixel is the highest bit.
void read_packed_bits(NetpbmScanner& scanner, Grid& grid, std::uint64_t cells) {
  const std::size_t width = grid.sizes[0];
  const std::size_t row_bytes = (width + 7) / 8;
  const std::uint64_t size = row_bytes * grid.sizes[1];
  std::vector<std::byte> packed;
  Bytes{scanner.binary_cells(size)}.append(0, size, packed);
  grid.cells.resize(cells);
  for (std::size_t y = 0; y * width < cells; ++y) {
    for (std::size_t x = 0; x < width; ++x) {
      grid.cells[y * width + x] = packed[y * row_bytes + x / 8] >> (7 - x % 8) & std::byte{1};
    }
  }
}

void read_binary_values(NetpbmScanner& scanner, Grid& grid, std::uint64_t values) {
  const std::size_t width = bytes_per_cell(grid.type);
  const std::uint64_t size = values * width;
  Bytes{scanner.binary_cells(size)}.append(0, size, grid.cells);
  to_native_order(grid.cells, width, /*big_endian=*/true);
}

}  // namespace

Grid parse_netpbm(const Source& source) {
  const std::string_view text = source.bytes.stored;
  const char kind = text.size() >= 2 && text[0] == 'P' ? text[1] : '?';
  if (kind < '1' || kind > '6') {
    refuse("this is not a PBM, PGM or PPM file: it must start with one of P1 to P6");
  }
  const bool is_bitmap = kind == '1' || kind == '4';
  NetpbmScanner scanner(text);
  Grid grid{.axis_order = AxisOrder::image};
  for (const char* side : {"the width", "the height"}) {
    grid.sizes.push_back(scanner.number(side, std::size_t{1} << 40));
  }
  const std::size_t maxval = is_bitmap ? 1 : scanner.number("the largest value", 65535);
  if (maxval == 0) refuse("line {}: the largest value must be at least 1", scanner.line());
  if (maxval > 255) grid.type = CellType::uint16;
  const std::size_t samples = kind == '3' || kind == '6' ? 3 : 1;
  const std::uint64_t values = count_cells(grid.sizes, source.options.limits) * samples;
  if (kind <= '3') {
    read_plain_cells(scanner, grid, values, maxval, is_bitmap);
  } else {
    (is_bitmap ? read_packed_bits : read_binary_values)(scanner, grid, values);
  }
  merge_samples(grid, {AxisKind::rgb, samples}, source);
  return grid;
}

}  // namespace ndevm::formats
