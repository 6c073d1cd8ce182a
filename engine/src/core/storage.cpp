#include "core/storage.hpp"

#include <algorithm>
#include <compare>

#include "core/coding.hpp"
#include "core/sorter.hpp"

namespace ndevm::detail {
namespace {

/// Sorts unpacked vertices, lets `finish` shorten them, and returns the new end of the words.
template <class Finish>
Key* sort_unpacked(const Frame& frame, std::span<Key> words, const Finish& finish) {
  const UnpackedCoding coding{frame};
  std::vector<UnpackedCoding::Vertex> vertices = coding.load(words);
  Sorter<UnpackedCoding::Vertex>().sort(vertices, 0, frame.dimension,
                                        [](const auto& vertex, int axis) { return vertex[axis]; });
  const auto* const end = finish(vertices.data(), vertices.data() + vertices.size());
  Key* out = words.data();
  for (const auto* vertex = vertices.data(); vertex != end; ++vertex) {
    out = std::copy_n(vertex->begin(), frame.dimension, out);
  }
  return out;
}

}  // namespace

Buffer<Key> reframed(const VertexView& vertices, const Frame& frame) {
  if (Access::frame(vertices) == frame) return Buffer<Key>(Access::words(vertices));
  Buffer<Key> words(vertices.size() * frame.words_per_vertex());
  Key* out = words.data();
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    out = frame.store(vertices[index].data(), out);
  }
  return words;
}

Frame tight_frame(const VertexView& vertices) {
  const Frame& frame = Access::frame(vertices);
  if (vertices.empty()) return frame;
  Point low = vertices[0];
  Point high = vertices[vertices.size() - 1];
  if (!is_box(vertices.size(), frame.dimension)) {
    for (const Point vertex : vertices) {
      for (int axis = 1; axis < frame.dimension; ++axis) {
        low[axis] = std::min(low[axis], vertex[axis]);
        high[axis] = std::max(high[axis], vertex[axis]);
      }
    }
  }
  return {frame.dimension, low, high, frame.spacing};
}

VertexList with_axes(const VertexView& vertices, std::span<const int> axes) {
  const auto pick = [&]<class PerAxis>(const PerAxis& point) {
    PerAxis picked{};
    for (std::size_t axis = 0; axis < axes.size(); ++axis) picked[axis] = point[axes[axis]];
    return picked;
  };
  const Frame& source = Access::frame(vertices);
  const Frame frame(static_cast<int>(axes.size()), pick(source.low), pick(source.high),
                    pick(source.spacing));
  Buffer<Key> words(vertices.size() * frame.words_per_vertex());
  Key* out = words.data();
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    out = frame.store(pick(vertices[index]).data(), out);
  }
  return Access::list(frame, std::move(words));
}

VertexList permuted(const VertexView& vertices, const AxisOrder& order) {
  std::array<int, max_dimension> axes{};
  for (int position = 0; position < order.dimension(); ++position) axes[position] = order[position];
  return with_axes(vertices, std::span(axes).first(order.dimension()));
}

void sort_vertices(const Frame& frame, std::span<Key> words) {
  if (frame.packed) {
    Sorter<Key>().sort_by(words, [](Key key) { return key; });
  } else {
    sort_unpacked(frame, words, [](auto*, auto* last) { return last; });
  }
}

void keep_odd_vertices(const Frame& frame, Buffer<Key>& words, std::size_t first) {
  const std::span<Key> tail = std::span(words).subspan(first);
  if (frame.packed) {
    sort_vertices(frame, tail);
    words.end_at(cancel_pairs(tail.data(), words.end()));
  } else {
    words.end_at(sort_unpacked(frame, tail, cancel_pairs<UnpackedCoding::Vertex>));
  }
}

Buffer<Key> merge_xor(const Frame& frame, std::span<const Key> left, std::span<const Key> right) {
  Buffer<Key> words(left.size() + right.size());
  Key* out = words.data();
  const Key* one = left.data();
  const Key* other = right.data();
  const Key* const one_end = one + left.size();
  const Key* const other_end = other + right.size();
  const std::size_t width = frame.words_per_vertex();
  while (one != one_end && other != other_end) {
    std::size_t word = 0;
    while (word + 1 < width && one[word] == other[word]) ++word;
    const Key one_word = one[word];
    const Key other_word = other[word];
    const Key* const lower = one_word < other_word ? one : other;
    for (word = 0; word < width; ++word) out[word] = lower[word];
    out += width * static_cast<std::size_t>(one_word != other_word);
    one += width * static_cast<std::size_t>(one_word <= other_word);
    other += width * static_cast<std::size_t>(other_word <= one_word);
  }
  words.end_at(std::copy(other, other_end, std::copy(one, one_end, out)));
  return words;
}

void append_corners(const Frame& frame, const Coord* low, const Coord* high, Buffer<Key>& words) {
  const int last = frame.dimension - 1;
  Key* out = words.room(frame.words_per_vertex() << frame.dimension);
  for (unsigned corner = 0; corner < 1U << frame.dimension; ++corner) {
    Point point{};
    for (int axis = 0; axis <= last; ++axis) {
      point[axis] = ((corner >> (last - axis)) & 1U) != 0 ? high[axis] : low[axis];
    }
    out = frame.store(point.data(), out);
  }
  words.end_at(out);
}

}  // namespace ndevm::detail
