#include "grid_readers.hpp"

#include <algorithm>
#include <bit>

#include "refuse.hpp"

namespace ndevm::formats {

void Source::warn(std::string_view message) const {
  if (options.warn) options.warn(fmt::format("{}: {}", path.string(), message));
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

bool read_cells(Grid& grid, const Bytes& bytes, std::uint64_t offset, bool big_endian,
                const Limits& limits) {
  const std::size_t width = bytes_per_cell(grid.type);
  const bool left_over = bytes.append(offset, count_cells(grid.sizes, limits) * width, grid.cells);
  to_native_order(grid.cells, width, big_endian);
  return left_over;
}

std::string_view take_word(std::string_view& text, std::string_view separators) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(separators)));
  const std::string_view word = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(word.size());
  return word;
}

}  // namespace ndevm::formats
