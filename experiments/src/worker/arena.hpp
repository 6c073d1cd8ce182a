// The allocator behind FreshHeap: blocks in powers of two, with a free list for each size.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <new>

namespace ndevm::experiments {

/// For one thread.
class Arena {
 public:
  /// Starts from empty, unless an earlier block is still in use.
  void reset() {
    if (start_ == nullptr) {
      void* space = mmap(nullptr, capacity, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
      if (space == MAP_FAILED) throw std::bad_alloc();
      start_ = static_cast<std::byte*>(space);
    }
    if (live_blocks_ != 0) return;
    used_ = 0;
    free_lists_.fill(nullptr);
  }

  [[nodiscard]] bool owns(const void* block) const {
    return start_ != nullptr &&
           reinterpret_cast<std::uintptr_t>(block) - reinterpret_cast<std::uintptr_t>(start_) <
               capacity;
  }

  /// Null when full.
  void* allocate(std::size_t size, std::size_t alignment) {
    if (size > capacity) return nullptr;
    const std::size_t size_class = std::bit_width(std::max(size, sizeof(Header)) - 1);
    Header* header = free_lists_[size_class];
    if (header != nullptr && alignment <= sizeof(Header)) {
      free_lists_[size_class] = header->next_free;
    } else {
      const std::size_t skew = reinterpret_cast<std::uintptr_t>(start_) + used_ + sizeof(Header);
      const std::size_t first = used_ + (-skew & (alignment - 1));
      const std::size_t end = first + sizeof(Header) + (std::size_t{1} << size_class);
      if (end > capacity) return nullptr;
      used_ = end;
      header = new (start_ + first) Header{size_class, nullptr};
    }
    ++live_blocks_;
    return header + 1;
  }

  void release(void* block) {
    Header* header = static_cast<Header*>(block) - 1;
    header->next_free = free_lists_[header->size_class];
    free_lists_[header->size_class] = header;
    --live_blocks_;
  }

  static std::size_t size_of(const void* block) {
    return std::size_t{1} << (static_cast<const Header*>(block) - 1)->size_class;
  }

 private:
  struct alignas(std::max_align_t) Header {
    std::size_t size_class;
    Header* next_free;
  };
  static constexpr std::size_t capacity = std::size_t{8} << 30;

  std::byte* start_ = nullptr;
  std::size_t used_ = 0;
  std::size_t live_blocks_ = 0;
  std::array<Header*, 64> free_lists_{};
};

}  // namespace ndevm::experiments
