// Operations on stored vertices that hold for packed and unpacked frames alike.
#pragma once

#include <span>
#include <vector>

#include "core/access.hpp"
#include "core/frames.hpp"

namespace ndevm::detail {

/// The vertices in a frame that contains them.
Buffer<Key> reframed(const VertexView& vertices, const Frame& frame);

/// The same without a copy if they have that frame already. Otherwise `copy` holds them.
inline std::span<const Key> in_frame(const VertexView& vertices, const Frame& frame,
                                     Buffer<Key>& copy) {
  if (Access::frame(vertices) == frame) return Access::words(vertices);
  return copy = reframed(vertices, frame);
}

/// The smallest frame of the same spacing. A part of a shape is quicker to work on in one.
Frame tight_frame(const VertexView& vertices);

/// The vertices, unsorted, with their axis `axes[i]` as axis i. Axes left out are dropped.
VertexList with_axes(const VertexView& vertices, std::span<const int> axes);

/// `with_axes` for a permutation.
VertexList permuted(const VertexView& vertices, const AxisOrder& order);

/// The same, sorted. No vertex may occur twice.
VertexList reordered(const VertexView& vertices, const AxisOrder& order, int threads = 1);

void sort_vertices(const Frame& frame, std::span<Key> words);

/// Sorts the vertices from word `first` on, and keeps those that occur an odd number of times.
void keep_odd_vertices(const Frame& frame, Buffer<Key>& words, std::size_t first);

/// The vertices that are in just one of two sorted lists of one frame.
Buffer<Key> merge_xor(const Frame& frame, std::span<const Key> left, std::span<const Key> right,
                      int threads = 1);

/// Those that are in an odd number of lists, of which there is at least one.
Buffer<Key> merge_xor(const Frame& frame, std::vector<Buffer<Key>> lists, int threads);

/// Appends a box's 2^n corners, sorted.
void append_corners(const Frame& frame, const Coord* low, const Coord* high, Buffer<Key>& words);

/// Appends the ends of `count` lists of one length, of which the first begins at `start`.
inline void append_even_ends(std::size_t count, std::size_t length, std::size_t start,
                             Buffer<std::size_t>& ends) {
  for (std::size_t& end : std::span(ends.room(count), count)) end = start += length;
  ends.resize(ends.size() + count);
}

/// Only a box has so few extreme vertices.
constexpr bool is_box(std::size_t vertex_count, int dimension) {
  return vertex_count == std::size_t{1} << dimension;
}

}  // namespace ndevm::detail
