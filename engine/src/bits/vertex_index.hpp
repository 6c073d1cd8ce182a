// The numbers of the marked points of a block, and the lists of them that elements are.
#pragma once

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// Keeps its memory between blocks.
class VertexIndex {
 public:
  /// Appends base + the position of each mark to `vertices`, whose places there are the numbers.
  /// The marks must outlive the look-ups.
  void number(std::span<const Word> marks, Key base, Buffer<Key>& vertices);

  /// Writes the number of the mark at each position less `base`.
  void look_up(std::span<const Key> positions, Key base, std::uint32_t* out) const;

  /// Appends the numbers of some of the marks.
  void append_numbers(std::span<const Word> marks, Buffer<std::uint32_t>& indices);

  /// Appends, for each row of each cell, the numbers of the marks at both its ends. `rows` are the
  /// offsets to them from the cell.
  void append_corners(std::span<const Word> cells, std::span<const Key> rows,
                      Buffer<std::uint32_t>& indices);

 private:
  void list_short(std::span<const Word> bits, std::uint16_t* numbers);
  /// Calls visit(the positions of the set bits, a way to find their numbers).
  template <class Visit>
  void with_listed(std::span<const Word> bits, const Visit& visit);

  std::uint32_t first_ = 0;
  /// In a small, crowded block, each mark's number from `first_`. Else empty.
  Buffer<std::uint16_t> table_;
  Buffer<std::uint16_t> short_positions_;
  BitRanks ranks_;
  Buffer<Key> positions_;
};

}  // namespace ndevm::detail
