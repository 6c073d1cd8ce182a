// Dividing work among threads.
#pragma once

#include <algorithm>
#include <cstddef>

namespace ndevm::detail {

/// Into how many parts to cut `size` items, if a thread is worth starting for `least` of them.
inline int parts_for(std::size_t size, std::size_t least, int threads) {
  return static_cast<int>(std::clamp<std::size_t>(size / least, 1, threads));
}

}  // namespace ndevm::detail
