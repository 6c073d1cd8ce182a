// The XOR of a sorted set of keys with a raised copy of itself: one axis of a difference.
#pragma once

#include <cstdint>

#include "ndevm/detail/buffer.hpp"
#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

/// Keeps its memory between calls. Keys, raised or not, stay under 2^key_bits.
template <class Item>
class ShiftedXor {
 public:
  static constexpr int key_bits = 8 * sizeof(Item) - 2;

  /// The keys are rising, and there is at least one.
  void load(std::span<const Item> keys) {
    keys_.clear();
    keys_.resize(keys.size() + 2 * margin);
    std::ranges::copy(keys, keys_.begin() + margin);
  }
  void apply(Item shift);
  [[nodiscard]] std::span<const Item> keys() const {
    return {keys_.begin() + margin, keys_.end() - margin};
  }

 private:
  static constexpr std::size_t margin = 32;  ///< Room for sentinels on either side.

  Buffer<Item> keys_;
  Buffer<Item> merged_;
};

template <>
void ShiftedXor<Key>::apply(Key shift);
template <>
void ShiftedXor<std::uint32_t>::apply(std::uint32_t shift);

}  // namespace ndevm::detail
