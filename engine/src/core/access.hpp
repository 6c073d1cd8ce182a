// The engine's way into its public types. Whoever builds one here vouches that it is valid.
#pragma once

#include <memory>
#include <span>
#include <utility>

#include "ndevm/boundary.hpp"
#include "ndevm/components.hpp"
#include "ndevm/grid.hpp"
#include "ndevm/shape.hpp"

namespace ndevm::detail {

struct Access {
  static const Frame& frame(const VertexView& view) { return *view.frame_; }
  static std::span<const Key> words(const VertexView& view) {
    return {view.words_, view.size_ * view.frame_->words_per_vertex()};
  }
  static Buffer<Key>& words(VertexList& list) { return list.words_; }
  static Buffer<std::uint32_t>& indices(IndexLists& lists) { return lists.indices_; }
  static Buffer<std::size_t>& ends(IndexLists& lists) { return lists.ends_; }
  static std::vector<Coord>& coordinates(BoxList& boxes) { return boxes.coordinates_; }
  static VertexList& vertices(Components& components) { return components.vertices_; }
  static VertexList& vertices(Boundary& boundary) { return boundary.vertices_; }
  static std::vector<IndexLists>& elements(Boundary& boundary) { return boundary.elements_; }
  /// Null for a shape that is held as its vertices.
  static const std::shared_ptr<const Mask>& mask(const Shape& shape) { return shape.mask_; }
  static std::shared_ptr<const Mask>& mask(Shape& shape) { return shape.mask_; }

  static VertexList list(const Frame& frame, Buffer<Key> words) {
    return {frame, std::move(words)};
  }
  static Shape shape(VertexList vertices) { return Shape(std::move(vertices)); }
  static Shape shape(const Frame& frame, Buffer<Key> words) {
    return shape(list(frame, std::move(words)));
  }
  static Components components(const Frame& frame, Buffer<Key> words, Buffer<std::size_t> ends) {
    return {list(frame, std::move(words)), std::move(ends)};
  }
  static Boundary boundary(const Frame& frame, Buffer<Key> words,
                           std::vector<IndexLists> elements) {
    return {Boundary::Unchecked{}, list(frame, std::move(words)), std::move(elements)};
  }
  static LabelledRuns runs(VertexList corners, Buffer<std::uint32_t> labels, std::size_t count) {
    return {std::move(corners), std::move(labels), count};
  }
  static LabelImage image(Buffer<std::uint32_t> labels, std::size_t count) {
    return {std::move(labels), count};
  }
};

}  // namespace ndevm::detail
