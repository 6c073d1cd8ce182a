#include "bits/neighbourhoods.hpp"

#include <optional>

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

Word bit_at(const Word* words, Key position) {
  // Under the array lies its margin, so the position is signed.
  const auto cell = static_cast<std::int64_t>(position);
  return words[cell >> 6] >> (cell & 63) & 1;
}

/// One point's term of `alternating_count`: the cubes that hang from its own cell and have all
/// their cells `wanted`, counted as 1 if they span an even number of axes, and else as -1.
int alternating_cubes(const Word* cells, Key position, Strides strides, Word wanted) {
  if (bit_at(cells, position) != wanted) return 0;
  // Entry t is the cell that lies under the point's own on the axes in t, of those taken so far.
  std::array<Key, 1U << max_dimension> places;  // NOLINT(*-member-init)
  std::array<bool, 1U << max_dimension> whole;  // NOLINT(*-member-init)
  places[0] = position;
  whole[0] = true;
  unsigned count = 1;
  for (const Key stride : strides) {
    if (bit_at(cells, position - stride) != wanted) continue;
    for (unsigned at = 0; at < count; ++at) {
      places[count + at] = places[at] - stride;
      whole[count + at] = bit_at(cells, places[count + at]) == wanted;
    }
    count *= 2;
  }
  for (unsigned axis = 1; axis < count; axis *= 2) {
    for (unsigned at = axis; at < count; at = (at + 1) | axis) whole[at] &= whole[at - axis];
  }
  int sum = 0;
  for (unsigned at = 0; at < count; ++at) sum += whole[at] * (1 - 2 * __builtin_parity(at));
  return sum;
}

/// The same as `alternating_count`, since the terms cancel at a point that is no corner. Finding
/// the corners takes n^2 passes rather than 2^n. None if they are too many to gain by it.
std::optional<std::int64_t> alternating_count_at_corners(Patch& patch, Fold fold) {
  CornerFinder finder;
  const BitArray& corners = finder.mark(patch);
  if (count_bits(corners) > corners.size()) return std::nullopt;
  Buffer<Key> positions;
  append_positions(corners, 0, positions);
  std::int64_t sum = 0;
  for (const Key position : positions) {
    sum += alternating_cubes(patch.cells(0).data(), position, patch.strides(),
                             fold == Fold::both ? 1 : 0);
  }
  // A cube has some cell filled unless all are empty, and the alternating sum of 1 is 0.
  return fold == Fold::both ? sum : -sum;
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
  const Fold fold = closed_cells ? Fold::either : Fold::both;
  std::optional<std::int64_t> sum;
  if (patch.strides().size() > 5) sum = alternating_count_at_corners(patch, fold);
  if (!sum) {
    std::array<BitArray, max_dimension> spare;
    sum = alternating_count(patch, patch.cells(0), fold, patch.strides(), spare.data());
  }
  return closed_cells && patch.strides().size() % 2 == 1 ? -*sum : *sum;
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

int CornerFinder::weight_at(Key position) const {
  int weight = 0;
  for (std::size_t index = 0; index < block_steps_.size(); ++index) {
    weight += static_cast<int>(bit_at(cells_, position - block_steps_[index])) *
              (1 - 2 * __builtin_parityll(index));
  }
  return weight;
}

Block CornerFinder::block_at(Key position) const {
  Block block;
  for (std::size_t end = block_steps_.size(); end > 0;) {
    Word gathered = 0;
    do {
      gathered = gathered << 1 | bit_at(cells_, position - block_steps_[--end]);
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
