// A hash table of the positions of things that the caller keeps in a list of its own.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "ndevm/detail/buffer.hpp"

namespace ndevm::detail {

template <class Words>
std::uint32_t hash_of(const Words& words) {
  std::uint64_t hash = 0;
  for (const auto word : words) {
    hash = (hash ^ static_cast<std::uint64_t>(word)) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  }
  return static_cast<std::uint32_t>((hash * 0xD6E8FEB86659FD93) >> 32);
}

class IdTable {
 public:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  /// The position for which `matches` holds, or `vacant`. Threads may share a table for this.
  template <class Matches>
  [[nodiscard]] std::uint32_t find(std::uint32_t hash, const Matches& matches) const {
    if (slots_.empty()) return vacant;
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t place = hash & mask;; place = (place + 1) & mask) {
      const Slot& slot = slots_[place];
      if (slot.id == vacant || (slot.hash == hash && matches(slot.id))) return slot.id;
    }
  }

  void prefetch(std::uint32_t hash) const {
    if (!slots_.empty()) __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  }

  /// After this, so many more entries move no others.
  void make_room(std::size_t more) {
    if (2 * (used_ + more) > slots_.size()) grow(std::bit_ceil(2 * (used_ + more)));
  }

  /// The position for which `matches` holds. If there is none, records and returns `fresh`.
  template <class Matches>
  std::uint32_t find_or_add(std::uint32_t hash, std::uint32_t fresh, const Matches& matches) {
    if (2 * used_ >= slots_.size()) grow(4 * slots_.size());
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t place = hash & mask;; place = (place + 1) & mask) {
      Slot& slot = slots_[place];
      if (slot.id == vacant) {
        slot = {hash, fresh};
        ++used_;
        return fresh;
      }
      if (slot.hash == hash && matches(slot.id)) return slot.id;
    }
  }

  /// How many other entries a search passes on its way to `id`, which was recorded with `hash`.
  [[nodiscard]] std::size_t slots_before(std::uint32_t hash, std::uint32_t id) const {
    std::size_t passed = 0;
    while (slots_[(hash + passed) & (slots_.size() - 1)].id != id) ++passed;
    return passed;
  }

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t id;
  };

  void grow(std::size_t size) {
    Buffer<Slot> larger(std::max<std::size_t>(64, size), Slot{0, vacant});
    const std::size_t mask = larger.size() - 1;
    for (const Slot& slot : slots_) {
      if (slot.id == vacant) continue;
      std::size_t place = slot.hash & mask;
      while (larger[place].id != vacant) place = (place + 1) & mask;
      larger[place] = slot;
    }
    slots_.swap(larger);
  }

  Buffer<Slot> slots_;
  std::size_t used_ = 0;
};

}  // namespace ndevm::detail
