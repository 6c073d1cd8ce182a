#pragma once

#include <cstddef>
#include <functional>

namespace ndevm::detail {

/// Calls task(0) to task(count - 1) on at most `threads` threads. With one, it starts none.
void parallel_for(int threads, std::size_t count, const std::function<void(std::size_t)>& task);

}  // namespace ndevm::detail
