#include "ndevm/shape.hpp"

#include <algorithm>
#include <ostream>

#include "core/cells_around.hpp"
#include "core/checks.hpp"
#include "core/storage.hpp"
#include "masks/operations.hpp"
#include "ndevm/boolean.hpp"

namespace ndevm {
namespace {

using detail::Access;

std::string describe(const Point& point, int dimension) {
  std::string text = "(";
  for (int axis = 0; axis < dimension; ++axis) {
    text += std::to_string(point[axis]) + (axis + 1 < dimension ? ", " : ")");
  }
  return text;
}

VertexList sorted(VertexList list) {
  detail::sort_vertices(Access::frame(list.view()), Access::words(list));
  return list;
}

/// Sorted with `axis` last, the vertices of each line along it must pair up.
void check_even_lines(const VertexView& vertices, int axis) {
  const int last = vertices.dimension() - 1;
  const VertexList lines =
      sorted(detail::permuted(vertices, AxisOrder::ending_with(axis, last + 1)));
  for (std::size_t index = 0; index < vertices.size(); index += 2) {
    Point vertex = lines.view()[index];
    if (index + 1 < vertices.size() &&
        std::equal(vertex.begin(), vertex.begin() + last, lines.view()[index + 1].begin())) {
      continue;
    }
    std::rotate(vertex.begin() + axis, vertex.begin() + last, vertex.begin() + last + 1);
    throw std::invalid_argument("these are not the extreme vertices of a shape: the line along X" +
                                std::to_string(axis + 1) + " through " +
                                describe(vertex, last + 1) + " holds an odd number of them");
  }
}

}  // namespace

Shape Shape::box(int dimension, const Box& box) {
  const BoxList one(dimension, {box});
  if (!std::ranges::equal(one.low(0), one.high(0), std::not_equal_to())) return Shape(dimension);
  const detail::Frame frame = detail::frame_around(dimension, one.coordinates());
  detail::Buffer<detail::Key> words;
  detail::append_corners(frame, box.low.data(), box.high.data(), words);
  return Access::shape(frame, std::move(words));
}

Shape Shape::from_vertices(int dimension, std::span<const Coord> coordinates) {
  VertexList list = sorted(VertexList(dimension, coordinates));
  const VertexView vertices = list.view();
  for (std::size_t index = 1; index < vertices.size(); ++index) {
    if (vertices.subview(index - 1, 1) == vertices.subview(index, 1)) {
      throw std::invalid_argument("the vertex " + describe(vertices[index], dimension) +
                                  " is listed twice");
    }
  }
  for (int axis = 0; axis < dimension; ++axis) check_even_lines(vertices, axis);
  return Shape(std::move(list));
}

const VertexList& Shape::vertices_of_mask() const { return mask_->vertices(); }

bool operator==(const Shape& left, const Shape& right) {
  if (left.empty() != right.empty() || left.dimension() != right.dimension()) return false;
  if (left.mask_ != nullptr && right.mask_ != nullptr) return (left ^ right).empty();
  return left.vertices() == right.vertices();
}

std::optional<Box> Shape::bounds() const {
  if (empty()) return std::nullopt;
  if (mask_ != nullptr) return mask_->bounds();
  const VertexView all = vertices();
  const int last = dimension() - 1;
  Box box{all[0], all[0]};
  const detail::Frame& frame = Access::frame(all);
  const std::size_t width = frame.words_per_vertex();
  const detail::Key* words = Access::words(all).data();
  Point vertex{};
  for (std::size_t left = all.size() / 2; left > 0; --left, words += 2 * width) {
    frame.load(words, vertex.data());
    for (int axis = 0; axis <= last; ++axis) {
      box.low[axis] = std::min(box.low[axis], vertex[axis]);
      box.high[axis] = std::max(box.high[axis], vertex[axis]);
    }
    box.high[last] = std::max(box.high[last], frame.brink_end(words, vertex[last]));
  }
  return box;
}

Location Shape::locate(const Point& point) const {
  detail::CellsAround cells(point.data(), dimension());
  for (const Point vertex : vertices()) {
    if (vertex[0] > point[0]) break;
    cells.add(vertex.data());
  }
  return cells.location();
}

Shape Shape::reordered(const AxisOrder& order) const {
  detail::check_same_dimension(dimension(), order.dimension());
  return Shape(detail::reordered(vertices(), order));
}

Shape Shape::translated(const Point& offset) const {
  const std::optional<Box> box = bounds();
  if (!box) return *this;
  Box moved;
  for (int axis = 0; axis < dimension(); ++axis) {
    if (__builtin_add_overflow(box->low[axis], offset[axis], &moved.low[axis]) ||
        __builtin_add_overflow(box->high[axis], offset[axis], &moved.high[axis])) {
      throw std::invalid_argument("moving the shape along X" + std::to_string(axis + 1) +
                                  " takes it past 64-bit coordinates");
    }
  }
  if (mask_ != nullptr) return detail::translate_mask(*this, *box, offset);
  const detail::Spacings& steps = Access::frame(vertices()).spacing;
  return Access::shape({dimension(), moved.low, moved.high, steps},
                       detail::reframed(vertices(), {dimension(), box->low, box->high, steps}));
}

std::ostream& operator<<(std::ostream& out, const Shape& shape) {
  constexpr std::size_t most_listed = 16;
  const std::size_t count = shape.vertex_count();
  std::string text =
      "Shape(" + std::to_string(shape.dimension()) + "D, " + std::to_string(count) + " vertices";
  for (std::size_t index = 0; index < std::min(count, most_listed); ++index) {
    text += (index == 0 ? ": " : ", ") + describe(shape.vertices()[index], shape.dimension());
  }
  return out << text + (count > most_listed ? ", ...)" : ")");
}

}  // namespace ndevm
