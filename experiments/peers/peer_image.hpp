// A case's grid as the image libraries take it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

struct PeerImage {
  /// Fastest axis first.
  std::vector<std::size_t> sizes;
  /// Whether those are the grid's axes from last to first.
  bool is_reversed;
  /// uint8, uint16 or int16.
  CellType type;
  const void* cells;
  std::size_t count;
  /// Cells of at least this value are filled.
  int level = 1;

  explicit PeerImage(Input& input)
      : sizes(input.grid().sizes),
        is_reversed(input.grid().order == CellOrder::last_axis_fastest),
        type(input.grid().type),
        cells(input.grid().cells.data()),
        count(input.grid().cells.size() / bytes_per_cell(type)) {
    const GridView& grid = input.grid();
    const long double threshold = std::ceil(input.threshold().value_or(1));
    // Without a threshold, negative cells are filled too.
    const bool suits = type == CellType::uint8 || type == CellType::uint16 ||
                       (type == CellType::int16 && input.threshold());
    if (!suits || grid.slope != 1 || grid.intercept != 0 || threshold < 0 ||
        threshold > (type == CellType::uint8 ? 255 : 32'767) || count == 0) {
      throw Unsupported("this peer is built here for unscaled grids of 8 and 16 bits");
    }
    if (is_reversed) std::ranges::reverse(sizes);
    level = static_cast<int>(threshold);
  }

  /// Bytes that are filled where they are not zero need no mask.
  [[nodiscard]] bool is_mask() const { return type == CellType::uint8 && level == 1; }

  /// The grid's axis that is at this place in `sizes`.
  [[nodiscard]] std::size_t axis(std::size_t place) const {
    return is_reversed ? sizes.size() - 1 - place : place;
  }
};

}  // namespace ndevm::experiments
