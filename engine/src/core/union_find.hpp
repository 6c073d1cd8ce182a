// Disjoint sets in a plain array, where a member's parent is never above it.
#pragma once

#include <cstdint>
#include <span>
#include <utility>

namespace ndevm::detail {

/// Rem's algorithm with splicing: climbs from both members at once and stops where they meet.
inline void unite(std::uint32_t* parents, std::uint32_t first, std::uint32_t second) {
  std::uint32_t first_parent = parents[first];
  std::uint32_t second_parent = parents[second];
  while (first_parent != second_parent) {
    if (first_parent < second_parent) {
      std::swap(first, second);
      std::swap(first_parent, second_parent);
    }
    parents[first] = second_parent;
    if (first == first_parent) return;
    first = first_parent;
    first_parent = parents[first];
  }
}

/// Replaces each parent by its set's number, in order of first member, and returns their count.
inline std::uint32_t number_sets(std::span<std::uint32_t> parents) {
  std::uint32_t count = 0;
  for (std::size_t member = 0; member < parents.size(); ++member) {
    const std::uint32_t parent = parents[member];
    // A root reads back its own new number, so there is no branch to mispredict.
    parents[member] = count;
    parents[member] = parents[parent];
    count += parent == member ? 1 : 0;
  }
  return count;
}

}  // namespace ndevm::detail
