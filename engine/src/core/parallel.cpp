#include "core/parallel.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <future>
#include <vector>

namespace ndevm::detail {

void run_on_threads(int threads, std::size_t count, const std::function<void(std::size_t)>& task) {
#ifdef __SANITIZE_THREAD__
  // ThreadSanitizer cannot see how a packaged oneTBB hands work over. With a thread for each task
  // it also sees every pair that could ever run side by side.
  std::vector<std::future<void>> tasks;
  for (std::size_t index = 0; index < count; ++index) {
    tasks.push_back(std::async(std::launch::async, task, index));
  }
  for (std::future<void>& each : tasks) each.get();
  return;
#endif
  // An arena outlives the call, because its threads take a while to join a new one.
  thread_local tbb::task_arena arena;
  threads = std::min(threads, tbb::info::default_concurrency());
  if (arena.is_active() && arena.max_concurrency() != threads) arena.terminate();
  arena.initialize(threads);
  arena.execute([&] { tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner()); });
}

}  // namespace ndevm::detail
