#include "bits/neighbourhoods.hpp"

#include <vector>

#include "bits/folds.hpp"

namespace ndevm::detail {
namespace {

void copy_bits(const BitArray& from, BitArray& to) {
  to.resize(from.size(), 0);
  std::ranges::copy(from, to.begin());
}

void keep_common(BitArray& bits, const BitArray& others) {
  std::transform(bits.begin(), bits.end(), others.begin(), bits.begin(), std::bit_and());
}

/// The number of points in `bits`, less those after folding one of the strides, plus those after
/// folding two, and so on. `spare` has an array for each stride. `bits` is used up.
std::int64_t alternating_count(const Patch& patch, BitArray& bits, Fold fold, Strides strides,
                               BitArray* spare) {
  std::int64_t sum = 0;
  for (std::size_t axis = 0; axis < strides.size(); ++axis) {
    copy_bits(bits, *spare);
    fold_below(*spare, fold, strides[axis]);
    sum -= alternating_count(patch, *spare, fold, strides.subspan(axis + 1), spare + 1);
  }
  patch.keep_own(bits);
  return sum + static_cast<std::int64_t>(count_bits(bits));
}

}  // namespace

bool operands_touch(Patch& patch) {
  for (const std::size_t operand : {0, 1}) {
    for (const Key stride : patch.strides()) fold_below(patch.cells(operand), Fold::either, stride);
  }
  BitArray& shared = patch.cells(0);
  keep_common(shared, patch.cells(1));
  patch.keep_own(shared);
  return count_bits(shared) != 0;
}

std::int64_t euler_share(Patch& patch, bool closed_cells) {
  // Folding k axes with `both` finds the filled blocks that are two cells wide on them. With
  // `either` it finds the elements of n - k dimensions that some closed cell has.
  std::array<BitArray, max_dimension> spare;
  const std::int64_t sum =
      alternating_count(patch, patch.cells(0), closed_cells ? Fold::either : Fold::both,
                        patch.strides(), spare.data());
  return closed_cells && patch.strides().size() % 2 == 1 ? -sum : sum;
}

const BitArray& CornerFinder::mark(Patch& patch) {
  const Strides strides = patch.strides();
  cells_ = patch.cells(0).data();
  list_block_steps(strides, block_steps_);
  for (std::size_t across = 0; across < strides.size(); ++across) {
    BitArray& changes = across == 0 ? corners_ : changes_;
    copy_bits(patch.cells(0), changes);
    fold_below(changes, Fold::different, strides[across]);
    for (std::size_t axis = 0; axis < strides.size(); ++axis) {
      if (axis != across) fold_below(changes, Fold::either, strides[axis]);
    }
    if (across != 0) keep_common(corners_, changes_);
  }
  patch.keep_own(corners_);
  return corners_;
}

Block CornerFinder::block_at(Key position) const {
  Block block;
  for (std::size_t end = block_steps_.size(); end > 0;) {
    Word gathered = 0;
    do {
      // Under the array lies its margin, so the position is signed.
      const auto cell = static_cast<std::int64_t>(position - block_steps_[--end]);
      gathered = gathered << 1 | (cells_[cell >> 6] >> (cell & 63) & 1);
    } while (end % 64 != 0);
    block = block << 64 | Block(gathered);
  }
  return block;
}

void list_block_steps(Strides strides, Buffer<Key>& steps) {
  steps.assign(1, 0);
  for (const Key stride : strides) {
    for (std::size_t cell = 0, count = steps.size(); cell < count; ++cell) {
      steps.push_back(steps[cell] + stride);
    }
  }
}

}  // namespace ndevm::detail
