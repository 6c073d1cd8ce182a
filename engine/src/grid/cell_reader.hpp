// Pieces of a block's rows as packed cells in this machine's byte order.
#pragma once

#include <cstring>

#include "grid/cell_block.hpp"
#include "ndevm/detail/cell_types.hpp"

namespace ndevm::detail {

template <class Cell>
Cell cell_at(const std::byte* cells, std::size_t index) {
  Cell cell;
  std::memcpy(&cell, cells + index * sizeof cell, sizeof cell);
  return cell;
}

inline bool is_scaled(const GridView& grid) { return grid.slope != 1 || grid.intercept != 0; }

/// The type that holds the cells' values, after slope and intercept.
inline CellType value_type(const GridView& grid) {
  return is_scaled(grid) ? CellType::float64 : grid.type;
}

template <class Stored>
double scaled_value(Stored stored, double slope, double intercept) {
  return slope * static_cast<double>(stored) + intercept;
}

/// `stored` cells keep their type, and `values` have the grid's `value_type`.
enum class Reading { stored, values };

class CellReader {
 public:
  /// The most cells in a piece.
  static constexpr Key piece = 1024;
  /// So many cells past a piece may be read, and hold anything.
  static constexpr Key overrun = 64;

  CellReader(const CellBlock& block, Reading reading);

  /// `count` cells from cell `first` of the row at `place`. They last until the next call.
  const std::byte* read(std::ptrdiff_t place, Key first, Key count) {
    place += static_cast<std::ptrdiff_t>(first) * step_;
    const bool in_place = place + static_cast<std::ptrdiff_t>(count) * width_ <= in_place_end_;
    return in_place ? cells_ + place : copy(place, count);
  }
  [[nodiscard]] bool reads_in_place() const { return in_place_end_ >= 0; }

 private:
  const std::byte* copy(std::ptrdiff_t place, Key count);

  const GridView* grid_;
  const std::byte* cells_;
  std::ptrdiff_t step_;
  std::ptrdiff_t width_;
  bool scales_;
  /// Pieces that end by here need no copy.
  std::ptrdiff_t in_place_end_ = -1;
  std::array<std::byte, 8 * (piece + overrun)> stored_;
  std::array<double, piece + overrun> values_;
};

}  // namespace ndevm::detail
