// All use of threads: `parallel_for` for tasks that are given, and `Split` to make tasks of a
// range.
//
//   const Split split(threads, keys.size());
//   split.run([&](Share share) { sort(share.of(keys)); });
//   const std::vector<Key> sums = split.map([&](Share share) { return sum(share.of(keys)); });
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <type_traits>
#include <vector>

namespace ndevm::detail {

void run_on_threads(int threads, std::size_t count, const std::function<void(std::size_t)>& task);

/// Calls task(0) to task(count - 1) on at most `threads` threads. With one, it starts none. If a
/// task throws, no more are begun, and the exception goes on once the others have ended.
template <class Task>
void parallel_for(int threads, std::size_t count, const Task& task) {
  if (threads > 1 && count > 1) return run_on_threads(threads, count, task);
  for (std::size_t index = 0; index < count; ++index) task(index);
}

/// The items from `first` up to `end`, which may be none.
struct Share {
  [[nodiscard]] std::size_t size() const { return end - first; }
  [[nodiscard]] auto of(auto&& items) const { return std::span(items).subspan(first, size()); }

  /// Its place among the shares.
  std::size_t index;
  std::size_t first;
  std::size_t end;
};

/// Whether items take about the same time each.
enum class Load { even, uneven };

/// `count` items in shares of one size: one for each thread, or under an uneven load several, so
/// that a thread that is done early takes another. One thread always has just one.
class Split {
 public:
  Split(int threads, std::size_t count, Load load = Load::even)
      : threads_(threads),
        count_(count),
        shares_(threads > 1 && load == Load::uneven ? 8 * threads : threads) {}

  [[nodiscard]] std::size_t size() const { return shares_; }
  /// The first item of a share. `start(size())` is the count.
  [[nodiscard]] std::size_t start(std::size_t share) const { return count_ * share / shares_; }
  Share operator[](std::size_t share) const { return {share, start(share), start(share + 1)}; }

  /// Calls task(share) for each share.
  template <class Task>
  void run(const Task& task) const {
    parallel_for(threads_, shares_, [&](std::size_t share) { task((*this)[share]); });
  }

  /// Calls task(item) for each item.
  template <class Task>
  void for_each(const Task& task) const {
    run([&](Share share) {
      for (std::size_t item = share.first; item < share.end; ++item) task(item);
    });
  }

  /// What task(share) gives for each share, in order.
  template <class Task>
  [[nodiscard]] auto map(const Task& task) const {
    std::vector<std::invoke_result_t<Task, Share>> results(shares_);
    run([&](Share share) { results[share.index] = task(share); });
    return results;
  }

 private:
  int threads_;
  std::size_t count_;
  std::size_t shares_;
};

}  // namespace ndevm::detail
