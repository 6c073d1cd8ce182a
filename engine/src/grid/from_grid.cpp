// Shapes from grids, whole or in slabs.
#include "core/checks.hpp"
#include "grid/grid_corners.hpp"
#include "masks/mask.hpp"
#include "ndevm/slab_builder.hpp"

namespace ndevm {

Shape shape_from_grid(const GridView& grid, Threshold threshold, const RunOptions& options) {
  detail::check_threads(options.threads);
  if (detail::checked_cell_count(grid) == 0) return Shape(static_cast<int>(grid.sizes.size()));
  const CellOrder order = detail::quicker_order(grid);
  detail::GridCorners corners(grid.sizes, order, options.threads);
  corners.fill({grid, order}, threshold, 0);
  if (corners.suits_keeping()) {
    return detail::shape_of(corners.layout(), corners.take_cells(), options.threads);
  }
  corners.count_vertices();
  return detail::Access::shape(corners.list_vertices());
}

SlabBuilder::SlabBuilder(std::vector<std::size_t> sizes, CellOrder order, const RunOptions& options)
    : sizes_(std::move(sizes)), order_(order) {
  detail::check_dimension(static_cast<int>(sizes_.size()));
  detail::check_threads(options.threads);
  if (std::ranges::count(sizes_, 0) != 0) return;
  if (std::ranges::max(sizes_) >> 56 != 0) throw std::length_error("the grid has too many cells");
  corners_ = std::make_unique<detail::GridCorners>(sizes_, order, options.threads);
}

SlabBuilder::~SlabBuilder() = default;

std::size_t SlabBuilder::slab_axis() const {
  return order_ == CellOrder::first_axis_fastest ? sizes_.size() - 1 : 0;
}

void SlabBuilder::add(const GridView& slab, Threshold threshold) {
  const std::size_t cells = detail::checked_cell_count(slab);
  detail::check_same_dimension(static_cast<int>(sizes_.size()),
                               static_cast<int>(slab.sizes.size()));
  for (std::size_t axis = 0; axis < sizes_.size(); ++axis) {
    if (axis == slab_axis() ? slab.sizes[axis] > sizes_[axis] - layers_
                            : slab.sizes[axis] != sizes_[axis]) {
      throw std::invalid_argument("the slab does not fit the grid on X" + std::to_string(axis + 1));
    }
  }
  if (cells != 0) corners_->fill({slab, order_}, threshold, layers_);
  layers_ += slab.sizes[slab_axis()];
}

std::uint64_t SlabBuilder::vertex_count() {
  if (corners_ == nullptr) return 0;
  if (layers_ != sizes_[slab_axis()]) {
    throw std::invalid_argument("only " + std::to_string(layers_) + " of the grid's " +
                                std::to_string(sizes_[slab_axis()]) + " layers were added");
  }
  if (!vertex_count_) vertex_count_ = corners_->count_vertices();
  return *vertex_count_;
}

Shape SlabBuilder::shape() {
  if (vertex_count() == 0) return Shape(static_cast<int>(sizes_.size()));
  return detail::Access::shape(corners_->list_vertices());
}

}  // namespace ndevm
