// From one bit a cell to extreme vertices, in the same memory.
#pragma once

#include "core/parallel.hpp"
#include "masks/layout.hpp"

namespace ndevm::detail {

/// Use `fill` for every layer unless the cells are given. Then either `take_cells`, or
/// `count_vertices` and then `list_vertices`.
class GridCorners {
 public:
  /// No size is zero. Rows follow the fastest axis of `order`, and layers the slowest.
  GridCorners(std::span<const std::size_t> sizes, CellOrder order, int threads);
  GridCorners(const Layout& layout, BitArray cells, int threads);
  /// For cells that must stay as they are. Their copy takes the first axis's difference on the way.
  static GridCorners of_shared(const Layout& layout, const BitArray& cells, int threads);

  /// The block is in that order, and starts at layer `first`.
  void fill(const CellBlock& block, Threshold threshold, Key first);

  /// Whether the cells are worth keeping in place of the vertices. It looks at a sample of them.
  [[nodiscard]] bool suits_keeping() const;
  [[nodiscard]] const Layout& layout() const { return layout_; }
  BitArray take_cells() { return std::move(bits_); }

  std::uint64_t count_vertices();
  VertexList list_vertices();

 private:
  [[nodiscard]] int useful_threads() const;
  [[nodiscard]] Split word_shares() const;
  void differentiate_shares(int threads);
  void list_part(std::size_t part, Key* out) const;

  Layout layout_;
  /// That of the vertices.
  Frame frame_;
  int threads_;
  BitArray bits_;
  /// The lattice's axes before it have had their differences taken.
  int first_axis_ = 0;
  /// How many vertices precede each part that is listed apart, and their total.
  std::vector<std::size_t> before_;
};

}  // namespace ndevm::detail
