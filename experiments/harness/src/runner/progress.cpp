#include "runner/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

namespace ndevm::experiments {
namespace {

std::string spoken_duration(double seconds) {
  const long long whole = std::llround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

}  // namespace

Progress::Progress(const std::vector<std::uint64_t>& remaining, std::uint64_t done)
    : done_(done), total_(done), on_terminal_(isatty(STDERR_FILENO) != 0) {
  for (const std::uint64_t count : remaining) {
    kinds_.push_back({count});
    total_ += count;
  }
}

Progress::~Progress() { erase(); }

void Progress::add(std::size_t kind, double seconds) {
  --kinds_[kind].remaining;
  ++kinds_[kind].done;
  kinds_[kind].seconds += seconds;
  ++done_;
}

double Progress::seconds_left(double elapsed_seconds) const {
  Kind all;
  for (const Kind& kind : kinds_) {
    all.done += kind.done;
    all.seconds += kind.seconds;
  }
  if (all.seconds == 0) return 0;
  double left = 0;
  for (const Kind& kind : kinds_) {
    const Kind& known = kind.done != 0 ? kind : all;
    left += static_cast<double>(kind.remaining) * known.seconds / static_cast<double>(known.done);
  }
  // The ratio so far of clock time to samples' time covers both overhead and parallel jobs.
  return left * elapsed_seconds / all.seconds;
}

void Progress::show() {
  const double now = elapsed();
  if (now < next_show_ || done_ == total_) return;
  next_show_ = now + (on_terminal_ ? 0.2 : std::clamp(now, 2.0, std::max(10.0, now / 20)));
  erase();
  std::cerr << fmt::format("{} of {} samples, {} so far, about {} left{}", done_, total_,
                           spoken_duration(now), spoken_duration(seconds_left(now)),
                           on_terminal_ ? "" : "\n");
  line_is_open_ = on_terminal_;
}

void Progress::say(const std::string& line) {
  erase();
  std::cerr << line + '\n';
}

void Progress::finish() {
  say(fmt::format("{} of {} samples in {}", done_, total_, spoken_duration(elapsed())));
}

double Progress::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Progress::erase() {
  if (std::exchange(line_is_open_, false)) std::cerr << "\r\033[K";
}

}  // namespace ndevm::experiments
