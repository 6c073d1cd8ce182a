// The operations that only move vertices. A shape is the XOR of the orthants above its vertices, so
// cutting it is a matter of pressing them into what is kept, where the rest cancel.
#include <algorithm>
#include <numeric>

#include "bits/odd_vertices.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "masks/operations.hpp"
#include "ndevm/modelling.hpp"
#include "plan/rules.hpp"

namespace ndevm {
namespace detail {
namespace {

Key length_between(Coord low, Coord high) { return static_cast<Key>(high) - static_cast<Key>(low); }

/// Lets `move` change each vertex to one of `frame`, or refuse it, and keeps those that come out an
/// odd number of times.
template <class Move>
Shape with_vertices_moved(const VertexView& vertices, const Frame& frame, int threads,
                          const Move& move) {
  const int count = useful_threads(threads, vertices.size(), 1 << 14);
  std::vector<Buffer<Key>> parts = Split(count, vertices.size()).map([&](Share share) {
    Buffer<Key> part;
    Key* out = part.room(share.size() * frame.words_per_vertex());
    for (std::size_t index = share.first; index < share.end; ++index) {
      Point vertex = vertices[index];
      if (move(vertex)) out = frame.store(vertex.data(), out);
    }
    part.end_at(out);
    cancel_repeated_vertices(frame, part);
    return part;
  });
  Buffer<Key> words = merge_xor(frame, std::move(parts), count);
  // A small result should not hold on to room for the whole input.
  if (2 * words.size() < vertices.size()) return Access::shape(frame, words);
  return Access::shape(frame, std::move(words));
}

}  // namespace
}  // namespace detail

Shape scale_axes(const Shape& shape, const Point& factors) {
  const int dimension = shape.dimension();
  if (shape.empty() || std::count(factors.begin(), factors.begin() + dimension, 0) != 0) {
    return Shape(dimension);
  }
  const Box box = *shape.bounds();
  Box scaled;
  detail::Spacings steps = detail::Access::frame(shape.vertices()).spacing;
  for (int axis = 0; axis < dimension; ++axis) {
    const Coord factor = factors[axis];
    if (__builtin_mul_overflow(box.low[axis], factor, &scaled.low[axis]) ||
        __builtin_mul_overflow(box.high[axis], factor, &scaled.high[axis])) {
      throw std::invalid_argument("multiplying X" + std::to_string(axis + 1) + " by " +
                                  std::to_string(factor) +
                                  " takes the shape past 64-bit coordinates");
    }
    if (factor < 0) std::swap(scaled.low[axis], scaled.high[axis]);
    const detail::Key size =
        detail::length_between(std::min<Coord>(factor, 0), std::max<Coord>(factor, 0));
    steps[axis] = detail::Spacing(steps[axis].step() * size);
  }
  const detail::Frame frame(dimension, scaled.low, scaled.high, steps);
  if (std::all_of(factors.begin(), factors.begin() + dimension, [](Coord by) { return by > 0; })) {
    // Each vertex keeps its place on the lattice.
    const detail::Frame tight(dimension, box.low, box.high,
                              detail::Access::frame(shape.vertices()).spacing);
    return detail::Access::shape(frame, detail::reframed(shape.vertices(), tight));
  }
  return detail::with_vertices_moved(shape.vertices(), frame, 1, [&](Point& vertex) {
    for (int axis = 0; axis < dimension; ++axis) vertex[axis] *= factors[axis];
    return true;
  });
}

Shape scale(const Shape& shape, Coord factor) {
  Point factors;
  factors.fill(factor);
  return scale_axes(shape, factors);
}

Shape reflect(const Shape& shape, int axis) {
  detail::check_axis(axis, shape.dimension());
  Point factors;
  factors.fill(1);
  factors[axis] = -1;
  return scale_axes(shape, factors);
}

Shape crop(const Shape& shape, const Box& window, const RunOptions& options) {
  detail::check_threads(options.threads);
  const int dimension = shape.dimension();
  if (Shape::box(dimension, window).empty() || shape.empty()) return Shape(dimension);
  if (detail::mask_of(shape) != nullptr) return detail::crop_mask(shape, window, options.threads);
  const detail::Frame& own = detail::Access::frame(shape.vertices());
  Box kept;
  detail::Spacings steps{};
  for (int axis = 0; axis < dimension; ++axis) {
    kept.low[axis] = std::max(window.low[axis], own.low[axis]);
    kept.high[axis] = std::min(window.high[axis], own.high[axis]);
    if (kept.low[axis] >= kept.high[axis]) return Shape(dimension);
    const detail::Key sides = std::gcd(detail::length_between(own.low[axis], kept.low[axis]),
                                       detail::length_between(own.low[axis], kept.high[axis]));
    steps[axis] = detail::Spacing(std::gcd(own.spacing[axis].step(), sides));
  }
  const detail::Frame frame(dimension, kept.low, kept.high, steps);
  return detail::with_vertices_moved(shape.vertices(), frame, options.threads, [&](Point& vertex) {
    for (int axis = 0; axis < dimension; ++axis) {
      vertex[axis] = std::clamp(vertex[axis], kept.low[axis], kept.high[axis]);
    }
    return true;
  });
}

Shape extrude(const Shape& shape, Coord from, Coord to) {
  const int last = shape.dimension();
  detail::check_dimension(last + 1);
  if (from > to) {
    throw std::invalid_argument("the prism is reversed: " + std::to_string(from) + " is above " +
                                std::to_string(to));
  }
  if (shape.empty() || from == to) return Shape(last + 1);
  detail::Frame frame = detail::Access::frame(shape.vertices());
  frame.low[last] = from;
  frame.high[last] = to;
  frame.spacing[last] = detail::Spacing(detail::length_between(from, to));
  frame = {last + 1, frame.low, frame.high, frame.spacing};
  detail::Buffer<detail::Key> words(2 * shape.vertex_count() * frame.words_per_vertex());
  detail::Key* out = words.data();
  for (Point vertex : shape.vertices()) {
    for (const Coord end : {from, to}) {
      vertex[last] = end;
      out = frame.store(vertex.data(), out);
    }
  }
  return detail::Access::shape(frame, std::move(words));
}

Shape section_at(const Shape& shape, int axis, Coord position) {
  const int last = shape.dimension() - 1;
  if (last == 0) throw std::invalid_argument("a section needs two or more dimensions");
  detail::check_axis(axis, last + 1);
  if (shape.empty()) return Shape(last);
  const auto drop_axis = [&](auto& per_axis) {
    std::copy(per_axis.begin() + axis + 1, per_axis.end(), per_axis.begin() + axis);
    per_axis.back() = {};
  };
  detail::Frame frame = detail::Access::frame(shape.vertices());
  drop_axis(frame.low);
  drop_axis(frame.high);
  drop_axis(frame.spacing);
  frame = {last, frame.low, frame.high, frame.spacing};
  return detail::with_vertices_moved(shape.vertices(), frame, 1, [&](Point& vertex) {
    if (vertex[axis] > position) return false;
    drop_axis(vertex);
    return true;
  });
}

}  // namespace ndevm
