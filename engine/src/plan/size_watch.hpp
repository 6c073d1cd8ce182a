// A result can be far larger than its input: bars that cross have quadratically many corners. Once
// one has outgrown its input, it is counted without being built, and refused if it cannot fit.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "core/limits.hpp"
#include "ndevm/interrupt.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {

/// Threads may share it.
class SizeWatch {
 public:
  /// Gives the result's size, and may stop once it is past the number that it is given.
  using Count = std::function<std::uint64_t(std::uint64_t most)>;

  /// Never objects.
  SizeWatch() = default;
  /// Making the result takes at least `bytes_each` for each of what is counted.
  SizeWatch(std::size_t input_size, Counted what, std::uint64_t bytes_each, Count count)
      : budget_(growth_budget(input_size)),
        what_(what),
        bytes_each_(bytes_each),
        count_(std::move(count)) {}

  /// A driver says how many it has made so far. Throws std::length_error, or Interrupted.
  void note(std::size_t made) const {
    poll_interrupt(32);
    if (made > budget_.load(std::memory_order_relaxed)) [[unlikely]] {
      check();
    }
  }

 private:
  [[gnu::noinline]] void check() const {
    const std::scoped_lock lock(counting_);
    if (budget_ == SIZE_MAX) return;
    if (counted_ == 0) counted_ = count_(most_result_items(bytes_each_));
    check_result_size(counted_, bytes_each_, what_);
    budget_ = SIZE_MAX;
  }

  mutable std::atomic<std::size_t> budget_ = SIZE_MAX;
  Counted what_ = Counted::vertices;
  std::uint64_t bytes_each_ = 1;
  Count count_;
  mutable std::mutex counting_;
  mutable std::uint64_t counted_ = 0;
};

}  // namespace ndevm::detail
