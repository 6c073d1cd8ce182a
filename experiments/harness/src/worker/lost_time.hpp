// The time that a timed call spent without a processor, because another process had it. All of
// this is read outside the timed interval, and is in nanoseconds.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <map>
#include <vector>

#include "ndevm/support/process.hpp"

namespace ndevm::experiments {

/// One repetition.
struct CallTime {
  double time = 0;
  double lost = 0;       ///< Was taken off `time`.
  double disturbed = 0;  ///< Was lost too, by an estimate, and is still part of `time`.
};

/// What the calling thread did over a span that encloses a timed interval.
struct ThreadUse {
  double clock = 0;
  double running = 0;  ///< Without what a hypervisor took, if the kernel knows of that.
  double queued = 0;   ///< It was ready to run, and had no processor.
  double helpers = 0;  ///< The processor time of the other threads, and of child processes.
  long waits = 0;      ///< How often it gave the processor up, to sleep or to read.
};

/// Starts a span when it is made.
class ThreadWatch {
 public:
  ThreadWatch();
  [[nodiscard]] ThreadUse stop() const;

 private:
  ThreadUse start_;
};

/// A call that worked alone gets back what it lost, and keeps what it slept. One that had helpers
/// keeps the `interval`: they may have worked on meanwhile, or have had its processor themselves.
CallTime without_lost_time(double interval, const ThreadUse& use, int cpus);

/// Follows every thread of some processes, from when it is made.
class ProcessWatch {
 public:
  explicit ProcessWatch(std::vector<pid_t> processes);
  /// The share of the time since then that they lost, if they could use so many `cpus` at once.
  [[nodiscard]] double lost_share(int cpus) const;

 private:
  std::vector<pid_t> processes_;
  std::map<pid_t, SchedulerTimes> threads_;
  double running_;
  std::chrono::steady_clock::time_point start_;
};

/// An estimate of what a `measured` program lost.
double time_lost_by(const Ending& ending, int cpus);

/// How many this process may use.
int allowed_cpus();

}  // namespace ndevm::experiments
