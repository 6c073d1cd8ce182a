#include "core/storage.hpp"

#include <algorithm>
#include <compare>
#include <optional>

#include "core/coding.hpp"
#include "core/dispatch.hpp"
#include "core/divisor.hpp"
#include "core/parallel.hpp"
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

/// Whether every step of `from` is a whole number of steps of `to`.
bool refines(const Frame& to, const Frame& from) {
  for (int axis = 0; axis < from.dimension; ++axis) {
    if (from.spacing[axis].step() % to.spacing[axis].step() != 0) return false;
  }
  return true;
}

using Weights = std::array<Key, max_dimension>;

/// Writes, for each packed vertex, a weighted sum of its offsets. An offset is the key's quotient
/// by its own stride, less a multiple of that by the stride before. So the result is also a
/// weighted sum of those quotients, which do not wait for one another. The sums may wrap.
template <int Axes>
void weigh_offsets(const VertexView& vertices, const Weights& of_offsets, Key first, Key* out) {
  const Frame& frame = Access::frame(vertices);
  std::array<Divisor, Axes - 1> strides;
  std::array<Key, Axes - 1> weights{};
  for (int axis = 0; axis + 1 < Axes; ++axis) {
    strides[axis] = Divisor(frame.stride[axis]);
    weights[axis] = of_offsets[axis] - frame.extent(axis + 1) * of_offsets[axis + 1];
  }
  const auto weighted = [&, last = of_offsets[Axes - 1]](Key key) {
    Key sum = key * last;
    for (int axis = 0; axis + 1 < Axes; ++axis) sum += strides[axis].quotient(key) * weights[axis];
    return sum;
  };
  const std::span<const Key> keys = Access::words(vertices);
  const Key constant = first - weighted(keys[0]);
  for (const Key key : keys) *out++ = constant + weighted(key);
}

/// Stores place(vertex) for each vertex. If there are `weights`, a step along an axis moves the
/// packed result by that axis's.
template <class Place>
Buffer<Key> stored_in(const Frame& frame, const VertexView& vertices,
                      const std::optional<Weights>& weights, const Place& place) {
  Buffer<Key> words(vertices.size() * frame.words_per_vertex());
  Key* out = words.data();
  if (weights) {
    frame.store(place(vertices[0]).data(), out);
    with_axis_count(vertices.dimension(), [&](auto axes) {
      weigh_offsets<decltype(axes)::value>(vertices, *weights, *out, out);
    });
  } else {
    for (const Point vertex : vertices) out = frame.store(place(vertex).data(), out);
  }
  return words;
}

bool suits_weighing(const VertexView& vertices, const Frame& to) {
  constexpr std::size_t worth_preparing = 16;
  return vertices.size() > worth_preparing && Access::frame(vertices).packed && to.packed;
}

}  // namespace

Buffer<Key> reframed(const VertexView& vertices, const Frame& frame) {
  const Frame& own = Access::frame(vertices);
  if (own == frame) return Buffer<Key>(Access::words(vertices));
  std::optional<Weights> weights;
  if (suits_weighing(vertices, frame) && refines(frame, own)) {
    weights.emplace();
    for (int axis = 0; axis < frame.dimension; ++axis) {
      (*weights)[axis] = OffsetMap(own, frame, axis).factor * frame.stride[axis];
    }
  }
  return stored_in(frame, vertices, weights, std::identity());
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
  std::optional<Weights> weights;
  if (suits_weighing(vertices, frame)) {
    weights.emplace();
    for (int axis = 0; axis < frame.dimension; ++axis) (*weights)[axes[axis]] = frame.stride[axis];
  }
  return Access::list(frame, stored_in(frame, vertices, weights, pick));
}

VertexList permuted(const VertexView& vertices, const AxisOrder& order) {
  std::array<int, max_dimension> axes{};
  for (int position = 0; position < order.dimension(); ++position) axes[position] = order[position];
  return with_axes(vertices, std::span(axes).first(order.dimension()));
}

VertexList reordered(const VertexView& vertices, const AxisOrder& order, int threads) {
  if (order.is_natural()) {
    return Access::list(Access::frame(vertices), Buffer<Key>(Access::words(vertices)));
  }
  const VertexList none = permuted(vertices.subview(0, 0), order);
  const Frame& frame = Access::frame(none.view());
  std::vector<Buffer<Key>> parts = Split(threads, vertices.size()).map([&](Share share) {
    VertexList turned = permuted(vertices.subview(share.first, share.size()), order);
    sort_vertices(frame, Access::words(turned));
    return std::move(Access::words(turned));
  });
  return Access::list(frame, merge_xor(frame, std::move(parts), threads));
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
