// Grids from shapes. Each vertex XORs its label into a cell, and a prefix XOR along each axis then
// spreads it. Components are disjoint, so every cell ends up with its own.
#include "core/access.hpp"
#include "core/checks.hpp"
#include "grid/threshold.hpp"

namespace ndevm {
namespace detail {
namespace {

class Canvas {
 public:
  Canvas(int dimension, const Box& window, CellOrder order)
      : dimension_(dimension), window_(window) {
    const AxisOrder in_memory = memory_order(dimension, order);
    for (int position = dimension - 1; position >= 0; --position) {
      const int axis = in_memory[position];
      if (window.low[axis] > window.high[axis])
        throw std::invalid_argument("the window is reversed");
      sizes_[axis] = static_cast<Key>(window.high[axis]) - static_cast<Key>(window.low[axis]);
      strides_[axis] = cell_count_;
      if (__builtin_mul_overflow(cell_count_, sizes_[axis], &cell_count_) ||
          cell_count_ >> 56 != 0) {
        throw std::length_error("the window has too many cells to hold in memory");
      }
    }
  }

  [[nodiscard]] std::size_t cell_count() const { return cell_count_; }

  template <class Label>
  void mark(const VertexView& vertices, Label label, Label* cells) const {
    for (std::size_t index = 0; index < vertices.size(); ++index) {
      const Point vertex = vertices[index];
      std::size_t cell = 0;
      bool starts_a_cell = true;
      for (int axis = 0; axis < dimension_; ++axis) {
        if (vertex[axis] < window_.low[axis] || vertex[axis] > window_.high[axis]) {
          throw std::invalid_argument("the shape reaches outside the window on X" +
                                      std::to_string(axis + 1));
        }
        starts_a_cell = starts_a_cell && vertex[axis] < window_.high[axis];
        cell +=
            (static_cast<Key>(vertex[axis]) - static_cast<Key>(window_.low[axis])) * strides_[axis];
      }
      if (starts_a_cell) cells[cell] ^= label;
    }
  }

  template <class Label>
  void spread(Label* cells) const {
    for (int axis = 0; axis < dimension_; ++axis) {
      const std::size_t stride = strides_[axis];
      const std::size_t block = stride * sizes_[axis];
      for (std::size_t first = 0; first < cell_count_; first += block) {
        for (std::size_t cell = first + stride; cell < first + block; ++cell)
          cells[cell] ^= cells[cell - stride];
      }
    }
  }

 private:
  int dimension_;
  Box window_;
  std::array<std::size_t, max_dimension> sizes_{};
  std::array<std::size_t, max_dimension> strides_{};
  std::size_t cell_count_ = 1;
};

}  // namespace
}  // namespace detail

std::vector<std::uint8_t> to_mask(const Shape& shape, const Box& window, CellOrder order) {
  const detail::Canvas canvas(shape.dimension(), window, order);
  std::vector<std::uint8_t> mask(canvas.cell_count());
  canvas.mark(shape.vertices(), std::uint8_t{1}, mask.data());
  canvas.spread(mask.data());
  return mask;
}

LabelImage to_label_image(const Components& components, const Box& window, CellOrder order) {
  const detail::Canvas canvas(components.dimension(), window, order);
  detail::Buffer<std::uint32_t> image(canvas.cell_count(), 0);
  for (std::size_t index = 0; index < components.size(); ++index) {
    canvas.mark(components[index], detail::checked_index(index + 1), image.data());
  }
  canvas.spread(image.data());
  return detail::Access::image(std::move(image), components.size());
}

}  // namespace ndevm
