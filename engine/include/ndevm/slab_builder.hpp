// The shape of a grid that is never in memory all at once. The builder keeps one bit a cell.
//
//   SlabBuilder builder({1024, 1024, 1024}, CellOrder::first_axis_fastest);
//   for (const GridView& slab : slabs) builder.add(slab, 300);   // each 1024 x 1024 x some
//   if (builder.vertex_count() < most) use(builder.shape());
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
