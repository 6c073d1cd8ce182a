// The allocator behind FreshHeap: blocks in powers of two, with a free list for each size.
#pragma once

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <new>

namespace ndevm::experiments {

/// For one thread. What malloc calls is always inlined, so that its instructions count as malloc's.
class Arena {
 public:
  /// Starts from empty, unless an earlier block is still in use.
  void reset() {
    if (start_ == nullptr) reserve();
    if (live_blocks_ != 0) return;
    used_ = 0;
    free_lists_.fill(nullptr);
  }

  [[nodiscard, gnu::always_inline]] bool owns(const void* block) const {
    return reinterpret_cast<std::uintptr_t>(block) - reinterpret_cast<std::uintptr_t>(start_) <
           capacity_;
  }

  /// Null when full.
  [[gnu::always_inline]] void* allocate(std::size_t size, std::size_t alignment) {
    if (size > capacity_) return nullptr;
    const std::size_t size_class = std::bit_width(std::max(size, sizeof(Header)) - 1);
    Header* header = free_lists_[size_class];
    if (header != nullptr && alignment <= sizeof(Header)) {
      free_lists_[size_class] = header->next_free;
    } else {
      const std::size_t skew = reinterpret_cast<std::uintptr_t>(start_) + used_ + sizeof(Header);
      const std::size_t first = used_ + (-skew & (alignment - 1));
      const std::size_t end = first + sizeof(Header) + (std::size_t{1} << size_class);
      if (end > capacity_) return nullptr;
      used_ = end;
      header = new (start_ + first) Header{size_class, nullptr};
    }
    ++live_blocks_;
    return header + 1;
  }

  [[gnu::always_inline]] void release(void* block) {
    Header* header = static_cast<Header*>(block) - 1;
    header->next_free = free_lists_[header->size_class];
    free_lists_[header->size_class] = header;
    --live_blocks_;
  }

  [[gnu::always_inline]] static std::size_t size_of(const void* block) {
    return std::size_t{1} << (static_cast<const Header*>(block) - 1)->size_class;
  }

 private:
  struct alignas(std::max_align_t) Header {
    std::size_t size_class;
    Header* next_free;
  };

  /// Only addresses are taken, but a limit on those must leave most of them to the rest.
  void reserve() {
    std::size_t size = std::size_t{8} << 30;
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
      size = std::min<std::size_t>(size, limit.rlim_cur / 4);
    }
    for (; size >= std::size_t{1} << 20; size /= 2) {
      void* space = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
      if (space == MAP_FAILED) continue;
      start_ = static_cast<std::byte*>(space);
      capacity_ = size;
      return;
    }
  }

  std::byte* start_ = nullptr;
  std::size_t capacity_ = 0;
  std::size_t used_ = 0;
  std::size_t live_blocks_ = 0;
  std::array<Header*, 64> free_lists_{};
};

}  // namespace ndevm::experiments
