#include "ndevm/interrupt.hpp"

#include <chrono>
#include <utility>

namespace ndevm {
namespace detail {
namespace {

constexpr std::int64_t steps_between_checks = 1 << 14;

}  // namespace

void Polling::enter(InterruptScope* other, bool is_own) {
  scope = other;
  asks = is_own;
  steps_to_check = scope == nullptr ? INT64_MAX : steps_between_checks;
}

void Polling::check() {
  enter(scope, asks);
  if (scope == nullptr) return;
  if (asks && !scope->stopped_) {
    double& next = scope->next_question_;
    const double now =
        std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    // The first period starts here, which spares short calls the clock.
    if (next == 0) next = now + scope->period_;
    if (now >= next) {
      next = now + scope->period_;
      scope->stopped_ = scope->should_stop_();
    }
  }
  if (scope->stopped_) throw Interrupted();
}

}  // namespace detail

InterruptScope::InterruptScope(std::function<bool()> should_stop, double period)
    : should_stop_(std::move(should_stop)),
      period_(period),
      outer_(detail::polling.scope),
      outer_asks_(detail::polling.asks) {
  detail::polling.enter(this, true);
}

InterruptScope::~InterruptScope() { detail::polling.enter(outer_, outer_asks_); }

}  // namespace ndevm
