// The shape of a grid that is never in memory all at once. The builder keeps one bit a cell.
//
//   SlabBuilder builder({2, 2, 3}, CellOrder::first_axis_fastest);
//   const std::vector<std::uint8_t> cells{1, 1, 0, 0};
//   for (int layer = 0; layer < 3; ++layer) {
//     builder.add({.sizes = {2, 2, 1}, .cells = std::as_bytes(std::span(cells))});
//   }
//   builder.shape() == Shape::box(3, {{0, 0, 0}, {2, 1, 3}});  // true
#pragma once

#include <memory>

#include "ndevm/grid.hpp"

namespace ndevm {

namespace detail {
class GridCorners;
}

class SlabBuilder {
 public:
  SlabBuilder(std::vector<std::size_t> sizes, CellOrder order, const RunOptions& options = {});
  ~SlabBuilder();

  /// The slowest axis of the order, along which slabs follow one another.
  [[nodiscard]] std::size_t slab_axis() const;

  /// The next layers. Throws unless they have the grid's sizes on the other axes, and fit in it.
  void add(const GridView& slab, Threshold threshold = {});

  /// Both throw if layers are missing. The count takes no memory for the vertices.
  std::uint64_t vertex_count();
  Shape shape();

 private:
  std::vector<std::size_t> sizes_;
  CellOrder order_;
  std::size_t layers_ = 0;
  std::optional<std::uint64_t> vertex_count_;
  std::unique_ptr<detail::GridCorners> corners_;
};

}  // namespace ndevm
