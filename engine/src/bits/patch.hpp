// What a kernel sees of its operands, whichever driver runs it: all their cells, or those of a
// leaf.
#pragma once

#include <functional>

#include "bits/bit_array.hpp"

namespace ndevm::detail {

using Strides = std::span<const Key>;
/// A point, in steps from the low corner of the operands' frame.
using Offsets = std::array<Key, max_dimension>;

/// A bit stands for a cell and for the point at its low corner. A patch answers for some points,
/// its own, and knows the 2^n cells around each. A point where the operands do not change along
/// some axis may belong to no patch, so a kernel must have nothing to say there.
class Patch {
 public:
  virtual ~Patch() = default;

  /// A kernel may overwrite them.
  virtual BitArray& cells(std::size_t operand) = 0;
  [[nodiscard]] virtual Strides strides() const = 0;
  /// Clears the bits of the points that are not its own.
  virtual void keep_own(BitArray& points) const = 0;
  [[nodiscard]] virtual Offsets offsets_at(Key position) const = 0;
};

struct PatchVisitor {
  /// Returns whether to go on.
  std::function<bool(Patch&)> visit;
  /// Whether it has nothing to say where that operand is empty.
  std::array<bool, 2> needs{};
};

/// What becomes of two operands' cells, 64 at a time. Where both are empty, so is the result.
using CellKernel = Word (*)(Word left, Word right);

/// A kernel, and the loop that it is inlined in.
struct CellRule {
  CellKernel kernel;
  /// Leaves the result in `left`.
  void (*apply)(BitArray& left, const BitArray& right);

  [[nodiscard]] bool fills(bool left, bool right) const {
    return (kernel(Word{left}, Word{right}) & 1) != 0;
  }
  [[nodiscard]] std::array<bool, 2> needs() const {
    return {!fills(false, true), !fills(true, false)};
  }
};

template <CellKernel Kernel>
inline constexpr CellRule cell_rule{Kernel, [](BitArray& left, const BitArray& right) {
                                      std::transform(left.begin(), left.end(), right.begin(),
                                                     left.begin(), Kernel);
                                    }};

}  // namespace ndevm::detail
