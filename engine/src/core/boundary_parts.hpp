// A boundary under construction. Parts at different values of the first coordinate share nothing,
// so they can be built apart and joined.
#pragma once

#include <algorithm>
#include <vector>

#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/id_table.hpp"

namespace ndevm::detail {

struct BoundaryPart {
  explicit BoundaryPart(int dimension) : elements(dimension - 1) {}

  /// Makes room for what is usual from so many extreme vertices.
  void reserve(const Frame& frame, std::size_t vertices);

  Buffer<Key> words;
  /// Those of dimension k are at k - 1.
  std::vector<IndexLists> elements;
};

Boundary join_parts(const Frame& frame, std::vector<BoundaryPart> parts, int threads);

/// Adds `list` unless `table` knows an equal one in `lists`, and returns its position.
inline std::uint32_t add_distinct(std::span<const std::uint32_t> list, IndexLists& lists,
                                  IdTable& table) {
  const std::uint32_t fresh = checked_index(lists.size());
  const std::uint32_t position = table.find_or_add(
      hash_of(list), fresh, [&](std::uint32_t id) { return std::ranges::equal(lists[id], list); });
  if (position == fresh) lists.add(list);
  return position;
}

/// Finds repeated elements through chains on their first and last vertices, which few share.
class ElementChains {
 public:
  /// Takes candidates that the caller has written into the room past the indices of `elements`,
  /// each stopping at one of `ends`, and keeps the first of each kind.
  void add_distinct(std::span<const std::size_t> ends, IndexLists& elements);

 private:
  void find_repeats(std::span<const std::size_t> ends, const std::uint32_t* indices);

  /// These two count candidates from 1, and end a chain with 0.
  Buffer<std::uint32_t> heads_;
  Buffer<std::uint32_t> links_;
  Buffer<std::uint32_t> repeats_;
};

}  // namespace ndevm::detail
