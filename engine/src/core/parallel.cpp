#include "core/parallel.hpp"

#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <map>
#include <thread>

#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

/// Tasks that the calling thread and its helpers take one at a time.
class TaskQueue {
 public:
  TaskQueue(std::size_t count, const std::function<void(std::size_t)>& task)
      : count_(count), task_(task) {}

  void take_tasks(std::size_t most = SIZE_MAX) {
    for (std::size_t index = 0; most-- > 0 && (index = next_++) < count_; ++done_) {
      attempt([&] { task_(index); });
    }
  }

  /// The same on another thread, which meanwhile stops when the calling one does.
  void help(std::size_t most = SIZE_MAX) {
    const Polling before = polling;
    polling.enter(scope_, false);
    take_tasks(most);
    polling = before;
  }

  /// Only the calling thread can learn of an interrupt, so it keeps asking while others work.
  void wait() {
    for (int round = 0; scope_ != nullptr && done_ < count_; ++round) {
      attempt([] { polling.check(); });
      if (round < 4096) {
        std::this_thread::yield();
      } else {
        std::this_thread::sleep_for(std::chrono::microseconds(100));
      }
    }
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  void attempt(const auto& step) {
    try {
      if (!failed_) step();
    } catch (...) {
      if (!failed_.exchange(true)) error_ = std::current_exception();
    }
  }

  std::size_t count_;
  const std::function<void(std::size_t)>& task_;
  InterruptScope* scope_ = polling.scope;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> done_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr error_;
};

}  // namespace

void run_on_threads(int threads, std::size_t count, const std::function<void(std::size_t)>& task) {
  TaskQueue queue(count, task);
#ifdef __SANITIZE_THREAD__
  // ThreadSanitizer cannot see how a packaged oneTBB hands work over. With a thread for each task
  // it also sees every pair that could ever run side by side.
  std::vector<std::jthread> helpers;
  for (std::size_t index = 0; index < count; ++index) helpers.emplace_back([&] { queue.help(1); });
  queue.wait();
  helpers.clear();
#else
  // Arenas outlive the call, because threads take a while to join a new one.
  thread_local std::map<int, tbb::task_arena> arenas;
  threads = std::min(threads, tbb::info::default_concurrency());
  arenas.try_emplace(threads, threads).first->second.execute([&] {
    tbb::task_group helpers;
    for (std::size_t helper = 1; helper < std::min<std::size_t>(threads, count); ++helper) {
      helpers.run([&] { queue.help(); });
    }
    queue.take_tasks();
    queue.wait();
    helpers.wait();
  });
#endif
  queue.rethrow();
}

}  // namespace ndevm::detail
