#pragma once

#include <cstddef>
#include <functional>

namespace ndevm::detail {

void run_on_threads(int threads, std::size_t count, const std::function<void(std::size_t)>& task);

/// Calls task(0) to task(count - 1) on at most `threads` threads. With one, it starts none.
template <class Task>
void parallel_for(int threads, std::size_t count, const Task& task) {
  if (threads > 1 && count > 1) return run_on_threads(threads, count, task);
  for (std::size_t index = 0; index < count; ++index) task(index);
}

}  // namespace ndevm::detail
