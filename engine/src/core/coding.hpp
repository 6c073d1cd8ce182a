// Stored vertices as values, for the algorithms that recurse over sections as the papers do.
// A vertex is projected by setting its leading axes to zero.
#pragma once

#include <algorithm>
#include <array>
#include <iterator>
#include <span>
#include <vector>

#include "core/id_table.hpp"
#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

struct PackedCoding {
  using Vertex = Key;
  const Frame& frame;

  /// The coordinate on `axis` of a vertex that is zero on the axes before it.
  [[nodiscard]] Key leading(Vertex vertex, int axis) const { return vertex / frame.stride[axis]; }
  [[nodiscard]] Vertex on_axis(int axis, Key offset) const { return offset * frame.stride[axis]; }
  static Key last(Vertex vertex) { return vertex; }
  static Vertex add(Vertex left, Vertex right) { return left + right; }
  static Vertex subtract(Vertex left, Vertex right) { return left - right; }
  static std::uint32_t hash(Vertex vertex) { return hash_of(std::array{vertex}); }

  static std::vector<Vertex> load(std::span<const Key> words) {
    return {words.begin(), words.end()};
  }
  static void store(std::span<const Vertex> vertices, Buffer<Key>& words) {
    words.append(vertices);
  }
};

struct UnpackedCoding {
  using Vertex = std::array<Key, max_dimension>;
  const Frame& frame;

  static Key leading(const Vertex& vertex, int axis) { return vertex[axis]; }
  static Vertex on_axis(int axis, Key offset) {
    Vertex vertex{};
    vertex[axis] = offset;
    return vertex;
  }
  [[nodiscard]] Key last(const Vertex& vertex) const { return vertex[frame.dimension - 1]; }
  static Vertex add(Vertex left, const Vertex& right) {
    std::transform(left.begin(), left.end(), right.begin(), left.begin(), std::plus());
    return left;
  }
  static Vertex subtract(Vertex left, const Vertex& right) {
    std::transform(left.begin(), left.end(), right.begin(), left.begin(), std::minus());
    return left;
  }
  static std::uint32_t hash(const Vertex& vertex) { return hash_of(vertex); }

  [[nodiscard]] std::vector<Vertex> load(std::span<const Key> words) const {
    std::vector<Vertex> vertices(words.size() / frame.dimension);
    for (std::size_t index = 0; index < vertices.size(); ++index) {
      std::copy_n(&words[index * frame.dimension], frame.dimension, vertices[index].begin());
    }
    return vertices;
  }
  void store(std::span<const Vertex> vertices, Buffer<Key>& words) const {
    for (const Vertex& vertex : vertices) words.append(std::span(vertex).first(frame.dimension));
  }
};

template <class Task>
auto with_coding(const Frame& frame, const Task& task) {
  return frame.packed ? task(PackedCoding{frame}) : task(UnpackedCoding{frame});
}

}  // namespace ndevm::detail
