#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace ndevm::detail {

/// For a large result that is about to be written in full. Faulting in fresh memory 4 KiB at a time
/// takes longer than working out what goes in it. This is advice, and may be ignored.
inline void ask_for_large_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{2} << 20;
  if (bytes < 2 * page) return;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(memory) % page;
  madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace ndevm::detail
