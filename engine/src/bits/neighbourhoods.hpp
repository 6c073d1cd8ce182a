// Kernels on the block of 2^n cells around each point.
#pragma once

#include <bitset>

#include "bits/patch.hpp"

namespace ndevm::detail {

/// Whether some point of the patch touches a cell of each operand.
bool operands_touch(Patch& patch);

/// The patch's share of the Euler number.
std::int64_t euler_share(Patch& patch, bool closed_cells);

/// Bit t is the cell that lies under the point on the axes in t, and above it on the others.
using Block = std::bitset<1U << max_dimension>;

/// A corner is a point whose block changes along every axis. Every extreme vertex is one, and so is
/// a point where edges cross. Keeps its memory between calls.
class CornerFinder {
 public:
  /// The patch's own corners, until the next call.
  const BitArray& mark(Patch& patch);
  /// For a point of the patch last marked.
  [[nodiscard]] Block block_at(Key position) const;
  /// The filled cells of its block that are an even number of steps down, less the others.
  [[nodiscard]] int weight_at(Key position) const;

 private:
  const Word* cells_ = nullptr;
  BitArray corners_;
  BitArray changes_;
  Buffer<Key> block_steps_;
};

/// How far under a point each cell of its block is, in the order of Block.
void list_block_steps(Strides strides, Buffer<Key>& steps);

}  // namespace ndevm::detail
