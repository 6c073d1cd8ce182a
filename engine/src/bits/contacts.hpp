// Uniting the runs that touch, given a bit for each contact.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// Numbered runs in disjoint sets. A position belongs to the last run that starts at or under it.
struct RunSets {
  BitRanks::Reader runs;
  std::uint32_t* parents;
  /// If given, one for each run, and only runs with equal ones are united.
  const std::uint64_t* values = nullptr;
};

/// How many words of contacts are marked at a time, so that they stay in the nearest cache.
inline constexpr std::size_t contact_block = 256;

/// For each mark, unites its run with the earlier one that is `offset` lower. The marks start at
/// word `first`, and `scratch` holds anything.
void unite_marked(std::span<const Word> marks, std::size_t first, Key offset, const RunSets& sets,
                  Buffer<Key>& scratch);

/// The same for `size` words, of which mark(first word, marks) fills in a block at a time.
template <class Mark>
void unite_each_block(std::size_t size, Key offset, const RunSets& sets, Buffer<Key>& scratch,
                      const Mark& mark) {
  std::array<Word, contact_block> block;
  for (std::size_t first = 0; first < size; first += contact_block) {
    const std::span<Word> marks(block.data(), std::min(contact_block, size - first));
    mark(first, marks);
    unite_marked(marks, first, offset, sets, scratch);
  }
}

}  // namespace ndevm::detail
