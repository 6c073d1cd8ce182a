#include "grid_readers.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "ndevm/support/refuse.hpp"
#include "slab_reader.hpp"

namespace ndevm::formats {
namespace {

float from_half_precision(std::uint16_t bits) {
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  float value = exponent == 0 ? std::ldexp(static_cast<float>(fraction), -24)
                              : std::ldexp(static_cast<float>(1024 + fraction), exponent - 25);
  if (exponent == 31) value = fraction == 0 ? INFINITY : NAN;
  return bits >> 15 == 0 ? value : -value;
}

}  // namespace

void Source::warn(std::string_view message) const {
  if (options.warn) options.warn(fmt::format("{}: {}", path.string(), message));
}

std::nullopt_t Source::no_geometry(std::string_view cause) const {
  if (options.ignore_geometry) return std::nullopt;
  refuse("its geometry cannot be used: {}; --ignore-geometry reads its cells alone", cause);
}

std::uint64_t count_cells(const std::vector<std::size_t>& sizes, const Limits& limits) {
  if (sizes.empty() || sizes.size() > max_dimension) {
    refuse("a grid must have 1 to {} dimensions, not {}", max_dimension, sizes.size());
  }
  // The second bound keeps counts of bytes within 64 bits.
  const std::uint64_t limit = std::min(limits.max_cells, std::uint64_t{1} << 56);
  std::uint64_t cells = 1;
  for (const std::size_t size : sizes) {
    if (size > limit / cells) {
      refuse("a grid of {} cells is past the limit of {}; --max-cells raises it",
             fmt::join(sizes, " x "), limit);
    }
    cells *= std::max<std::size_t>(size, 1);
  }
  return std::ranges::count(sizes, 0) == 0 ? cells : 0;
}

void to_native_order(std::vector<std::byte>& cells, std::size_t width, bool big_endian) {
  if (width == 1 || big_endian == (std::endian::native == std::endian::big)) return;
  for (std::size_t at = 0; at < cells.size(); at += width) {
    std::reverse(cells.data() + at, cells.data() + at + width);
  }
}

void append_cells(Grid& grid, const Bytes& bytes, std::uint64_t offset, std::uint64_t size,
                  bool big_endian, bool is_final, const Source& source) {
  if (is_final && source.slabs != nullptr && source.slabs->read(grid, bytes, offset, big_endian)) {
    return;
  }
  bytes.append(offset, size, grid.cells);
}

void read_cells(Grid& grid, const Bytes& bytes, std::uint64_t offset, bool big_endian,
                bool is_final, const Source& source) {
  const std::size_t width = bytes_per_cell(grid.type);
  append_cells(grid, bytes, offset, count_cells(grid.sizes, source.options.limits) * width,
               big_endian, is_final, source);
  to_native_order(grid.cells, width, big_endian);
}

void widen_half_precision(Grid& grid) {
  std::vector<std::byte> wide(2 * grid.cells.size());
  for (std::size_t at = 0; at < grid.cells.size(); at += 2) {
    std::uint16_t bits = 0;
    std::memcpy(&bits, &grid.cells[at], sizeof bits);
    const float value = from_half_precision(bits);
    std::memcpy(&wide[2 * at], &value, sizeof value);
  }
  grid.cells = std::move(wide);
  grid.type = CellType::float32;
  grid.half_precision = true;
}

std::string_view take_word(std::string_view& text, std::string_view separators) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(separators)));
  const std::string_view word = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(word.size());
  return word;
}

}  // namespace ndevm::formats
