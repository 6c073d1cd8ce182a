// Collects vertices and elements found in several ways, each once.
#pragma once

#include <vector>

#include "core/boundary_parts.hpp"

namespace ndevm::detail {

class BoundaryMerger {
 public:
  /// The frame contains every vertex to come.
  explicit BoundaryMerger(const Frame& frame)
      : frame_(frame), whole_(frame.dimension), element_tables_(frame.dimension - 1) {}

  /// Both return the index of what they are given.
  std::uint32_t add_vertex(const Point& vertex) {
    const std::size_t width = frame_.words_per_vertex();
    Key* const out = whole_.words.room(width);
    const std::span<const Key> words(out, frame_.store(vertex.data(), out));
    const std::uint32_t index =
        vertex_table_.find_or_add(hash_of(words), count_, [&](std::uint32_t id) {
          return std::equal(words.begin(), words.end(), &whole_.words[id * width], std::equal_to());
        });
    if (index == count_) {
      count_ = checked_index(count_ + std::size_t{1});
      whole_.words.end_at(out + width);
    }
    return index;
  }

  /// Equal elements must list their vertices in the same order.
  std::uint32_t add_element(int dimension, std::span<const std::uint32_t> vertices) {
    return add_distinct(vertices, whole_.elements[dimension - 1], element_tables_[dimension - 1]);
  }

  /// For when nothing added so far will come again: small tables stay in the cache.
  void forget() {
    vertex_table_ = {};
    for (IdTable& table : element_tables_) table = {};
  }

  Boundary finish() {
    return Access::boundary(frame_, std::move(whole_.words), std::move(whole_.elements));
  }

 private:
  Frame frame_;
  BoundaryPart whole_;
  std::uint32_t count_ = 0;
  IdTable vertex_table_;
  std::vector<IdTable> element_tables_;
};

}  // namespace ndevm::detail
