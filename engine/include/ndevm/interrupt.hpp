// Stopping a long call, as for Ctrl-C or a time limit.
//
//   std::atomic<bool> cancel_was_pressed = false;
//   const InterruptScope scope([&] { return cancel_was_pressed.load(); });
//   try {
//     const Components parts = components(shape, {.threads = 4});
//   } catch (const Interrupted&) {
//     // The call has freed what it took, its threads have ended, and `shape` is as it was.
//   }
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>

namespace ndevm {

struct Interrupted : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "interrupted"; }
};

namespace detail {
struct Polling;
}  // namespace detail

/// While it lives, long calls on this thread ask `should_stop` about once a `period`, in seconds,
/// always from this thread, and short ones never do. Once it has said yes, long calls throw
/// Interrupted.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<bool()> should_stop, double period = 0.2);
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope();

 private:
  friend struct detail::Polling;

  std::function<bool()> should_stop_;
  double period_;
  double next_question_ = 0;
  std::atomic<bool> stopped_ = false;
  /// What this thread had before.
  InterruptScope* outer_;
  bool outer_asks_;
};

namespace detail {

/// What a thread knows of the scope that it works under.
struct Polling {
  /// From now on the thread works under another scope, or none.
  void enter(InterruptScope* other, bool is_own);
  /// Throws Interrupted if the call is to stop.
  void check();

  InterruptScope* scope = nullptr;
  /// Whether this thread made the scope. One that only helps it just watches for the answer.
  bool asks = false;
  std::int64_t steps_to_check = INT64_MAX;
};
inline constinit thread_local Polling polling;

/// May throw Interrupted. `steps` is roughly how many vertices or words the work at hand takes in,
/// so that the clock is read only once in thousands of those.
inline void poll_interrupt(std::size_t steps) {
  if ((polling.steps_to_check -= static_cast<std::int64_t>(steps)) < 0) [[unlikely]] {
    polling.check();
  }
}

}  // namespace detail
}  // namespace ndevm
