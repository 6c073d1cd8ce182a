#include "worker/lost_time.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <ctime>

namespace ndevm::experiments {
namespace {

/// Two clocks that are read one after the other may disagree by this much.
constexpr double clocks_disagreement_ns = 10e3;
/// To wake a thread takes time on an idle machine too. A busy process keeps a processor for longer.
constexpr double shortest_turn_ns = 500e3;
constexpr double usual_turn_ns = 4e6;

double in_ns(Seconds time) { return time.count() * 1e9; }

double clock_ns(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) * 1e9 + static_cast<double>(now.tv_nsec);
}

/// All of a ThreadUse but its two clocks, with the calling thread still among the `helpers`.
ThreadUse thread_counts() {
  thread_local const Descriptor file(open("/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC));
  rusage own{};
  rusage children{};
  getrusage(RUSAGE_THREAD, &own);
  getrusage(RUSAGE_CHILDREN, &children);
  return {.queued = in_ns(scheduler_times(file).queued),
          .helpers = in_ns(processor_time_of(children)) + clock_ns(CLOCK_PROCESS_CPUTIME_ID),
          .waits = own.ru_nvcsw};
}

/// Threads that outnumber the processors queue behind one another, which is no disturbance. So a
/// loss ends where the work would have filled every processor.
double estimated_loss(double clock, double running, double queued, int cpus) {
  if (queued < shortest_turn_ns) return 0;
  const double loss =
      std::min({queued, clock * queued / (running + queued), clock - running / cpus});
  return std::max(0.0, std::round(loss));
}

/// With that of threads which have ended. A process that is gone has none.
double processor_time_ns(const std::vector<pid_t>& processes) {
  double total = 0;
  for (const pid_t process : processes) {
    if (clockid_t clock{}; clock_getcpuclockid(process, &clock) == 0) total += clock_ns(clock);
  }
  return total;
}

std::map<pid_t, SchedulerTimes> threads_of(const std::vector<pid_t>& processes) {
  std::map<pid_t, SchedulerTimes> threads;
  for (const pid_t process : processes) {
    std::error_code ended;
    for (std::filesystem::directory_iterator task(fmt::format("/proc/{}/task", process), ended),
         end;
         task != end; task.increment(ended)) {
      const pid_t thread = std::stoi(task->path().filename());
      threads[thread] = scheduler_times(thread);
    }
  }
  return threads;
}

}  // namespace

// The thread's own clock is read innermost, since it may stand in for the interval.
ThreadWatch::ThreadWatch() {
  const double clock = clock_ns(CLOCK_MONOTONIC);
  start_ = thread_counts();
  start_.clock = clock;
  start_.running = clock_ns(CLOCK_THREAD_CPUTIME_ID);
}

ThreadUse ThreadWatch::stop() const {
  const double running = clock_ns(CLOCK_THREAD_CPUTIME_ID) - start_.running;
  const ThreadUse now = thread_counts();
  return {.clock = clock_ns(CLOCK_MONOTONIC) - start_.clock,
          .running = running,
          .queued = now.queued - start_.queued,
          .helpers = now.helpers - start_.helpers - running,
          .waits = now.waits - start_.waits};
}

CallTime without_lost_time(double interval, const ThreadUse& use, int cpus) {
  if (use.helpers > 5 * clocks_disagreement_ns + use.running / 100) {
    const double loss = estimated_loss(use.clock, use.running + use.helpers, use.queued, cpus);
    return {.time = interval, .disturbed = std::min(loss, interval)};
  }
  // Both are of the whole span, so a loss just outside the interval takes nothing off it.
  const double own = std::round(use.waits == 0 ? use.running : use.clock - use.queued);
  if (own <= 0 || interval - own < clocks_disagreement_ns) return {.time = interval};
  return {.time = own, .lost = interval - own};
}

ProcessWatch::ProcessWatch(std::vector<pid_t> processes)
    : processes_(std::move(processes)),
      threads_(threads_of(processes_)),
      running_(processor_time_ns(processes_)),
      start_(std::chrono::steady_clock::now()) {}

double ProcessWatch::lost_share(int cpus) const {
  const double clock = in_ns(std::chrono::steady_clock::now() - start_);
  const double running = std::max(0.0, processor_time_ns(processes_) - running_);
  double queued = 0;
  for (const auto& [thread, now] : threads_of(processes_)) {
    const SchedulerTimes before =
        threads_.contains(thread) ? threads_.at(thread) : SchedulerTimes();
    queued += std::max(0.0, in_ns(now.queued - before.queued));
  }
  return estimated_loss(clock, running, queued, cpus) / clock;
}

double time_lost_by(const Ending& ending, int cpus) {
  const double clock = in_ns(ending.wall_time);
  const double running = in_ns(ending.processor_time);
  // Of its other threads and its children, only the number of preemptions outlasts them.
  const double of_helpers = std::min({running - in_ns(ending.first_thread.running), clock - running,
                                      static_cast<double>(ending.preemptions) * usual_turn_ns});
  return estimated_loss(clock, running,
                        in_ns(ending.first_thread.queued) + std::max(0.0, of_helpers), cpus);
}

int allowed_cpus() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : CPU_SETSIZE;
}

}  // namespace ndevm::experiments
