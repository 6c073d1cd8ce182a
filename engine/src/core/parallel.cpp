#include "core/parallel.hpp"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace ndevm::detail {

void parallel_for(int threads, std::size_t count, const std::function<void(std::size_t)>& task) {
  if (threads == 1 || count <= 1) {
    for (std::size_t index = 0; index < count; ++index) task(index);
    return;
  }
  tbb::task_arena(std::min(threads, tbb::info::default_concurrency())).execute([&] {
    tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner());
  });
}

}  // namespace ndevm::detail
