// What the bundled operations' digests share. Stored runs hold them, so they can never change.
#pragma once

#include <array>
#include <vector>

#include "hash.hpp"
#include "ndevm/experiments/answer.hpp"

namespace ndevm::experiments {

/// Content, then boundary content.
using Measures = std::array<Measure, 2>;

inline std::uint64_t hash_point(const Point& point, int dimension) {
  return hash_coordinates(std::span(point).first(dimension));
}
/// The `hash_point` of each.
std::vector<std::uint64_t> hash_vertices(VertexView vertices);

std::uint64_t digest_of(const Shape& shape);
/// Of a set of boxes, in any order.
std::uint64_t digest_of(const BoxList& boxes);
std::uint64_t hash_box(const BoxList& boxes, std::size_t box);
/// Modulo 2^64.
std::uint64_t box_content(const Box& box, int dimension);

/// For a digest: the bits of the nearest float, which right answers share.
std::uint32_t rounded_bits(double value);

/// The hash of each list as a set of `members`, summed. An index out of range spoils it.
template <class Finish>
std::uint64_t hash_lists(const IndexLists& lists, const std::vector<std::uint64_t>& members,
                         Finish finish) {
  std::uint64_t total = 0;
  for (std::size_t list = 0; list < lists.size(); ++list) {
    std::uint64_t sum = 0;
    for (const std::uint32_t index : lists[list]) {
      sum += index < members.size() ? members[index] : scramble(index);
    }
    total += finish(list, sum);
  }
  return total;
}

/// An answer whose one fact is a count of parts.
Answer counted_answer(std::uint64_t size, std::uint64_t hash, const char* fact, std::size_t count);

}  // namespace ndevm::experiments
