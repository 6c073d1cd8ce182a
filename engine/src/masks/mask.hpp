// The other form of a shape: one bit for each cell of a box, as it came from a grid.
//
// An operation asks `mask_for` whether to work on the bits, and hands its result to `shape_of`:
//
//   if (const Mask* mask = mask_for(Work::holes, shape, threads)) {
//     BitArray cells = mask->copy_of_cells();
//     fill_enclosed(cells, mask->layout.lattice);
//     return shape_of(mask->layout, std::move(cells), threads);
//   }
//
// Any other operation asks for the vertices, which are found then and kept.
#pragma once

#include <atomic>
#include <memory>

#include "core/access.hpp"
#include "masks/rows.hpp"
#include "plan/plan.hpp"

namespace ndevm::detail {

/// It has two or more dimensions and at least one cell. The cells never change.
class Mask {
 public:
  /// The array is the layout's own `room`. `threads` is for finding the vertices.
  Mask(const Layout& placed, std::shared_ptr<BitArray> cells, int threads)
      : layout(placed), cells_(std::move(cells)), threads_(threads) {}
  ~Mask() { delete vertices_.load(); }

  [[nodiscard]] const BitArray& cells() const { return *cells_; }
  [[nodiscard]] BitArray copy_of_cells() const;
  [[nodiscard]] PlacedBits bits() const { return {cells_->data(), layout.placement()}; }
  [[nodiscard]] Box bounds() const;
  /// The same bits on another box of the same size.
  [[nodiscard]] Shape placed_at(const Box& box) const;

  [[nodiscard]] const VertexList& vertices() const;
  /// Finds them in the mask's own memory, if nothing else refers to that.
  static VertexList vertices_of_last_use(std::shared_ptr<const Mask> mask);

  const Layout layout;

 private:
  std::shared_ptr<BitArray> cells_;
  int threads_;
  mutable std::atomic<const VertexList*> vertices_ = nullptr;
};

/// Null for a shape that is held as its vertices.
inline const Mask* mask_of(const Shape& shape) { return Access::mask(shape).get(); }

/// Whether the planner would work on a bit for each cell of `box`, for operands of `size` words or
/// vertices. If so, that is recorded as the dense path.
bool works_on_bits(Work work, int dimension, const Box& box, std::size_t size, int threads);

/// The shape's mask, if it has one and the planner would work on it as it is.
const Mask* mask_for(Work work, const Shape& shape, int threads);

/// There may be no cells. Many bits that make few vertices are given up for those.
Shape shape_of(const Layout& layout, BitArray cells, int threads);

}  // namespace ndevm::detail
