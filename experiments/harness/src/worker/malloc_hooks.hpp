// Watching and standing in for malloc, so that C libraries are seen as well as operator new.
// Outside the two scopes below, an allocation costs one more test than it otherwise would.
#pragma once

#include <cstdint>

namespace ndevm::experiments {

/// Makes the allocator keep freed memory, so that a call does not pay page faults for what the one
/// before gave back.
void keep_freed_memory();

/// While one lives, the bytes asked of the allocator are tracked, on every thread.
class AllocationWatch {
 public:
  static bool available();

  AllocationWatch();
  ~AllocationWatch();
  AllocationWatch(const AllocationWatch&) = delete;
  AllocationWatch& operator=(const AllocationWatch&) = delete;

  [[nodiscard]] std::uint64_t peak_bytes() const;
};

/// While one lives, this thread allocates from an empty heap of its own. The instructions that the
/// usual allocator takes depend on all that came before; here they depend on the call alone.
/// What does not fit comes from the usual allocator.
class FreshHeap {
 public:
  static bool available();

  FreshHeap();
  ~FreshHeap();
  FreshHeap(const FreshHeap&) = delete;
  FreshHeap& operator=(const FreshHeap&) = delete;
};

}  // namespace ndevm::experiments
