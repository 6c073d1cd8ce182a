// A label map as ranks, with the last axis fastest: 0 is empty, and 1 the lowest label.
#pragma once

#include "ndevm/label_maps.hpp"

namespace ndevm::detail {

struct RankGrid {
  [[nodiscard]] int dimension() const { return static_cast<int>(sizes.size()); }
  [[nodiscard]] GridView view() const {
    return {sizes, CellType::uint32, CellOrder::last_axis_fastest, std::as_bytes(std::span(cells))};
  }
  /// The cells from one to the next on an axis.
  [[nodiscard]] std::size_t step(int axis) const {
    std::size_t product = 1;
    while (++axis < dimension()) product *= sizes[axis];
    return product;
  }

  std::vector<std::size_t> sizes;
  std::vector<std::uint32_t> cells;
  std::uint32_t highest = 0;
};

/// Gives each empty cell the lowest label that cuts it off from the outside.
void fill_label_holes(RankGrid& grid);

}  // namespace ndevm::detail
