// The one place that starts other programs. To run one and wait for it, see run_to_end.hpp.
#pragma once

#include <sys/resource.h>
#include <sys/types.h>

#include <chrono>
#include <csignal>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <future>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/support/descriptor.hpp"

namespace ndevm {

using Seconds = std::chrono::duration<double>;

struct FileUse {
  /// Absolute. It need not exist.
  std::filesystem::path file;
  /// Or executed; otherwise it is only asked about, as by stat.
  bool opened = false;
  /// The current folder of the process that uses it.
  std::filesystem::path folder;
};
using FileListener = std::function<void(const FileUse&)>;

struct Invocation {
  /// The first is a path from `folder`, or a name on this process's PATH.
  std::vector<std::string> words;
  /// Empty for the current one.
  std::filesystem::path folder;
  /// Variables that start with one of these are not inherited.
  std::vector<std::string> hidden;
  /// Further variables, as NAME=VALUE.
  std::vector<std::string> environment;
  /// The program, where the first word is only the name that it goes by.
  std::filesystem::path file;
  /// The one processor that it may use.
  std::optional<int> cpu;
  /// Turns off the randomising of its address space, where the system allows that.
  bool fixed_addresses = false;
  /// Keeps this process's size out of the program's time and peak memory. Starting then takes a
  /// millisecond longer, and the program can have only the three standard streams.
  bool measured = false;
  /// Hears, on another thread, of each file that it or a process below it is about to use, and must
  /// not throw. They run as under a debugger: more slowly, and never as another user.
  FileListener on_file;
  /// What it is sent when the thread that started it ends; 0 for nothing.
  int signal_when_orphaned = SIGKILL;
};

/// Of one thread since it began; zero where the kernel does not tell.
struct SchedulerTimes {
  Seconds running{};
  Seconds queued{};  ///< It was ready to run, and had no processor.
};

SchedulerTimes scheduler_times(pid_t thread);
/// From the thread's file `schedstat`, which may be kept open.
SchedulerTimes scheduler_times(const Descriptor& file);
Seconds processor_time_of(const rusage& usage);

struct Ending {
  /// As waitpid gives it.
  int status = 0;
  Seconds wall_time{};
  /// These two include the processes that it started and waited for. The peak is that of the
  /// largest one, and is right only if the program was `measured`.
  Seconds processor_time{};
  std::uint64_t peak_resident_bytes = 0;
  /// It, or a process below it, gave up the processor of its own accord: to sleep, say, or to read.
  bool has_waited = true;
  /// How much more often they lost the processor than they gave it up. One that wakes may well take
  /// it from another of them.
  long preemptions = 0;
  /// Only if it was `measured`. Its queueing counts from the start of `wall_time`.
  SchedulerTimes first_thread;
};

/// Empty for success; else as in "exited with status 3" or "died of signal 6 (Aborted)".
std::string failure_of(int status);

/// A running program. It has a process group of its own, so it does not see the terminal's Ctrl-C,
/// and whatever it leaves running in that group ends with it. Its signals act as by default.
class Process {
 public:
  /// The program's descriptor i is this process's `streams[i]`, or /dev/null if that is negative.
  /// Throws InputError if it cannot be started.
  Process(const Invocation& invocation, const std::vector<int>& streams);
  ~Process() { stop(); }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] std::uint64_t resident_bytes() const;

  /// Returns as soon as it has ended; none if it still runs after `patience`.
  std::optional<Ending> wait_for(Seconds patience);
  /// Kills it, unless it has ended. With a `grace`, its group gets SIGTERM and that long first.
  Ending stop(Seconds grace = {});
  /// From now on the caller ends it and waits for it.
  pid_t release();

 private:
  using Clock = std::chrono::steady_clock;

  void start_measured(const Invocation& invocation, std::vector<int> streams);
  void start_traced(const Invocation& invocation, const std::vector<int>& streams);
  void watch();
  void collect();

  pid_t id_ = -1;
  pid_t group_ = -1;
  Clock::time_point start_;
  std::optional<Seconds> queued_before_start_;
  /// From a thread that does nothing but wait, so that the moment is exact.
  std::future<Clock::time_point> end_;
  std::optional<Ending> ending_;
  /// A measured program's group is killed when this closes, however this process ends.
  Descriptor lifeline_;
};

/// The resident bytes of every process below `ancestor`.
std::map<pid_t, std::uint64_t> descendants_of(pid_t ancestor);

/// Searches PATH as a shell would. Empty if there is no such program.
std::string find_on_path(const std::string& name);

}  // namespace ndevm
