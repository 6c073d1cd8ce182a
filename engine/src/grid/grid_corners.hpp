// From a grid's cells to its shape, through one bit a cell.
#pragma once

#include "bits/bit_array.hpp"
#include "grid/cell_block.hpp"

namespace ndevm::detail {

/// Use `fill` for every layer, then `count_vertices`, and then `list_vertices`.
class GridCorners {
 public:
  /// No size is zero. Rows follow the fastest axis of `order`, and layers the slowest.
  GridCorners(std::span<const std::size_t> sizes, CellOrder order, int threads);

  /// The block is in that order, and starts at layer `first`.
  void fill(const CellBlock& block, Threshold threshold, Key first);
  std::uint64_t count_vertices();
  Shape list_vertices();

 private:
  [[nodiscard]] int useful_threads() const;
  [[nodiscard]] std::span<const Word> part_words(std::size_t part, std::size_t parts) const;
  void differentiate_parts(int parts);
  void list_part(std::size_t part, Key* out) const;

  Frame frame_;
  /// Rows run along the first axis, which is then the lattice's last.
  bool transposed_;
  int threads_;
  Frame lattice_;
  PerAxisKeys block_strides_{};
  BitArray bits_;
  /// How many vertices precede each part that is listed apart, and their total.
  std::vector<std::size_t> before_;
};

}  // namespace ndevm::detail
