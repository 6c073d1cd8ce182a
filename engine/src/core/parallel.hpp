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

/// Calls task(first, end) on even shares of `count` items, one for each thread.
template <class Task>
void parallel_shares(int threads, std::size_t count, const Task& task) {
  parallel_for(threads, threads, [&](std::size_t share) {
    task(count * share / threads, count * (share + 1) / threads);
  });
}

}  // namespace ndevm::detail
