// Read-only sequences of vertices, as shapes and results hold them. Vertices are stored packed, so
// each is decoded as it is read, and comes back by value.
//
//   const Shape box = Shape::box(2, {{0, 0}, {2, 1}});
//   box.vertices()[2];             // {2, 0}
//   box.vertices().coordinates();  // {0, 0, 0, 1, 2, 0, 2, 1}
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ndevm/detail/buffer.hpp"
#include "ndevm/detail/counting.hpp"
#include "ndevm/detail/frame.hpp"
#include "ndevm/geometry.hpp"

namespace ndevm {

/// A view of vertices. It is valid while the object it came from lives and is not moved.
class VertexView {
 public:
  [[nodiscard]] int dimension() const { return frame_->dimension; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] Point operator[](std::size_t index) const {
    Point point{};
    frame_->load(words_ + index * frame_->words_per_vertex(), point.data());
    return point;
  }
  [[nodiscard]] VertexView subview(std::size_t first, std::size_t count) const {
    return {frame_, words_ + first * frame_->words_per_vertex(), count};
  }

  /// `for (Point vertex : shape.vertices())`. Iterators stay valid as long as the vertices do.
  class Iterator;
  [[nodiscard]] Iterator begin() const;
  [[nodiscard]] Iterator end() const;

  /// Every coordinate, vertex after vertex.
  [[nodiscard]] std::vector<Coord> coordinates() const;

  /// True for the same points in the same order.
  friend bool operator==(const VertexView& left, const VertexView& right);

 private:
  friend class VertexList;
  friend struct detail::Access;
  VertexView(const detail::Frame* frame, const detail::Key* words, std::size_t size)
      : frame_(frame), words_(words), size_(size) {}

  const detail::Frame* frame_;
  const detail::Key* words_;
  std::size_t size_;
};

class VertexView::Iterator : public detail::Counting<Iterator, Point> {
 public:
  Iterator() : view_(nullptr, nullptr, 0) {}
  Iterator(const VertexView& view, std::size_t index) : Counting(index), view_(view) {}

  Point operator*() const { return view_[index()]; }

 private:
  VertexView view_;
};

inline VertexView::Iterator VertexView::begin() const { return {*this, 0}; }
inline VertexView::Iterator VertexView::end() const { return {*this, size_}; }

/// Owns vertices, in the order given.
class VertexList {
 public:
  /// `coordinates` lists vertex after vertex.
  explicit VertexList(int dimension, std::span<const Coord> coordinates = {});

  [[nodiscard]] int dimension() const { return frame_.dimension; }
  [[nodiscard]] VertexView view() const {
    return {&frame_, words_.data(),
            frame_.packed ? words_.size() : words_.size() / frame_.words_per_vertex()};
  }

 private:
  friend struct detail::Access;
  VertexList(const detail::Frame& frame, detail::Buffer<detail::Key> words)
      : frame_(frame), words_(std::move(words)) {}

  detail::Frame frame_;
  detail::Buffer<detail::Key> words_;
};

}  // namespace ndevm
