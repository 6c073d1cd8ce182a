#include "ndevm/support/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <mutex>
#include <sstream>
#include <system_error>
#include <thread>

#include "file_tracer.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm {
namespace {

/// Linux starts a program's peak memory at the size of the process that it came from. So a measured
/// program comes from a small shell: a subshell tells its id on descriptor 3, and becomes the
/// program when 4 closes. Another kills them all if 3 closes.
constexpr const char* measured_launcher = R"(
(read -r ndevm_word <&3; kill -s KILL 0) >&- 2>&- &
(read -r ndevm_id ndevm_word </proc/self/stat; echo "$ndevm_id" >&3
 read -r ndevm_word <&4; exec "$@" 3<&- 4<&-)
exit)";

[[noreturn]] void fail_to_start(const Invocation& invocation, int cause) {
  throw InputError(fmt::format("cannot start {}{}: {}", invocation.words.at(0),
                               invocation.folder.empty() ? "" : " in " + invocation.folder.string(),
                               std::generic_category().message(cause)));
}

std::string program_file(const Invocation& invocation) {
  const std::string name =
      invocation.file.empty() ? invocation.words.at(0) : invocation.file.string();
  std::string file = name.find('/') == std::string::npos ? find_on_path(name) : name;
  if (file.empty()) fail_to_start(invocation, ENOENT);
  if (access((invocation.folder / file).c_str(), X_OK) != 0) fail_to_start(invocation, errno);
  return file;
}

std::vector<std::string> variables_for(const Invocation& invocation) {
  std::vector<std::string> hidden = invocation.hidden;
  std::vector<std::string> variables = invocation.environment;
  for (const std::string& added : variables) hidden.push_back(added.substr(0, added.find('=') + 1));
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const auto hides = [&](const std::string& start) { return text.starts_with(start); };
    if (std::ranges::none_of(hidden, hides)) variables.emplace_back(text);
  }
  return variables;
}

std::vector<char*> c_strings(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

/// All that the child needs, made beforehand, because it may not allocate.
struct Launch {
  const Invocation& invocation;
  std::string file = program_file(invocation);
  std::vector<std::string> words = invocation.words;
  std::vector<std::string> variables = variables_for(invocation);
  std::vector<char*> argv = c_strings(words);
  std::vector<char*> envp = c_strings(variables);
  pid_t parent = getpid();
  /// These have high numbers, so that putting a stream in its place never overwrites another.
  std::vector<Descriptor> streams;
  Descriptor failures;

  [[noreturn]] void become_program() const {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, invocation.signal_when_orphaned);
    for (int number = 1; number < NSIG; ++number) std::signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    if (invocation.cpu) {
      cpu_set_t only;
      CPU_ZERO(&only);
      CPU_SET(*invocation.cpu, &only);
      sched_setaffinity(0, sizeof only, &only);
    }
    if (invocation.fixed_addresses) personality(personality(0xffffffff) | ADDR_NO_RANDOMIZE);
    int place = 0;
    for (const Descriptor& stream : streams) dup2(stream.number(), place++);
    const bool is_ready = getppid() == parent &&
                          (invocation.folder.empty() || chdir(invocation.folder.c_str()) == 0) &&
                          (!invocation.on_file || ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) == 0);
    if (is_ready) execvpe(file.c_str(), argv.data(), envp.data());
    const int cause = errno;
    [[maybe_unused]] const ssize_t ignored = write(failures.number(), &cause, sizeof cause);
    _exit(127);
  }

  /// After fork, this process would pay a page fault for each page that it next writes, perhaps
  /// while it is being timed. posix_spawn cannot tie the child's life to this thread's.
  [[gnu::noinline]] pid_t start() const {
    const pid_t child = vfork();
    if (child == 0) become_program();
    return child;
  }
};

pid_t spawn(const Invocation& invocation, const std::vector<int>& streams) {
  const auto raised = [&](int number) {
    return Descriptor(fcntl(number, F_DUPFD_CLOEXEC, static_cast<int>(streams.size())));
  };
  const Descriptor nothing(open("/dev/null", O_RDWR | O_CLOEXEC));
  Pipe failures;
  Launch launch{invocation};
  launch.failures = raised(std::exchange(failures.writing, {}).number());
  for (const int stream : streams)
    launch.streams.push_back(raised(stream < 0 ? nothing.number() : stream));

  // The child shares this process's memory at first, and must run none of its handlers.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const pid_t child = launch.start();
  int cause = errno;
  launch.failures = {};
  const bool failed = child < 0 || read(failures.reading.number(), &cause, sizeof cause) > 0;
  if (failed && child > 0) waitpid(child, nullptr, 0);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (failed) fail_to_start(invocation, cause);
  return child;
}

/// Kills `parent`, and makes its children this process's.
void adopt_children_of(pid_t parent) {
  static std::mutex one_at_a_time;
  const std::lock_guard lock(one_at_a_time);
  int was_adopting = 0;
  prctl(PR_GET_CHILD_SUBREAPER, &was_adopting);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  kill(parent, SIGKILL);
  while (waitpid(parent, nullptr, 0) < 0 && errno == EINTR) continue;
  prctl(PR_SET_CHILD_SUBREAPER, was_adopting);
}

}  // namespace

SchedulerTimes scheduler_times(pid_t thread) {
  const std::string file = fmt::format("/proc/{}/schedstat", thread);
  return scheduler_times(Descriptor(open(file.c_str(), O_RDONLY | O_CLOEXEC)));
}

SchedulerTimes scheduler_times(const Descriptor& file) {
  std::array<char, 80> text{};
  if (pread(file.number(), text.data(), text.size() - 1, 0) <= 0) return {};
  char* rest = nullptr;
  const std::chrono::nanoseconds running(std::strtoll(text.data(), &rest, 10));
  return {running, std::chrono::nanoseconds(std::strtoll(rest, nullptr, 10))};
}

Seconds processor_time_of(const rusage& usage) {
  return std::chrono::seconds(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         std::chrono::microseconds(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

std::string failure_of(int status) {
  if (WIFSIGNALED(status))
    return fmt::format("died of signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
  return status == 0 ? "" : fmt::format("exited with status {}", WEXITSTATUS(status));
}

Process::Process(const Invocation& invocation, const std::vector<int>& streams)
    : start_(Clock::now()) {
  if (invocation.on_file) {
    start_traced(invocation, streams);
  } else if (invocation.measured) {
    start_measured(invocation, streams);
  } else {
    id_ = group_ = spawn(invocation, streams);
  }
}

void Process::start_measured(const Invocation& invocation, std::vector<int> streams) {
  Invocation shell = invocation;
  shell.words[0] = program_file(invocation);
  shell.words.insert(shell.words.begin(), {"/bin/sh", "-c", measured_launcher, "sh"});
  shell.file.clear();
  auto [near_end, far_end] = socket_pair();
  lifeline_ = std::move(near_end);
  Pipe gate;
  streams.insert(streams.end(), {far_end.number(), gate.reading.number()});
  group_ = spawn(shell, streams);
  far_end = {};
  std::string id;
  lifeline_.read_into(id);
  adopt_children_of(group_);
  if (!(std::istringstream(id) >> id_)) fail_to_start(invocation, EAGAIN);
  queued_before_start_ = scheduler_times(id_).queued;
  watch();
  start_ = Clock::now();
  gate.writing = {};
}

/// Only the thread that starts a program can trace it. When that thread ends, a server that the
/// program left behind runs on freely.
void Process::start_traced(const Invocation& invocation, const std::vector<int>& streams) {
  std::packaged_task<pid_t()> start([&] { return spawn(invocation, streams); });
  const std::shared_future<pid_t> started = start.get_future();
  end_ = std::async(std::launch::async,
                    [start = std::move(start), started, listener = invocation.on_file]() mutable {
                      start();
                      trace_files(started.get(), listener);
                      return Clock::now();
                    });
  id_ = group_ = started.get();
}

void Process::watch() {
  if (end_.valid()) return;
  end_ = std::async(std::launch::async, [id = id_] {
    siginfo_t ignored;
    while (waitid(P_PID, id, &ignored, WEXITED | WNOWAIT) < 0 && errno == EINTR) continue;
    return Clock::now();
  });
}

void Process::collect() {
  Ending ending{.status = W_EXITCODE(255, 0)};  // Should another have taken the real one.
  ending.wall_time = (end_.valid() ? end_.get() : Clock::now()) - start_;
  if (queued_before_start_) {
    ending.first_thread = scheduler_times(id_);
    ending.first_thread.queued -= *queued_before_start_;
  }
  rusage usage{};
  while (wait4(id_, &ending.status, 0, &usage) < 0 && errno == EINTR) continue;
  ending.processor_time = processor_time_of(usage);
  ending.preemptions = std::max(0L, usage.ru_nivcsw - usage.ru_nvcsw);
  ending.peak_resident_bytes = static_cast<std::uint64_t>(usage.ru_maxrss) << 10;
  ending.has_waited = usage.ru_nvcsw > 1;  // To end is one.
  ending_ = ending;
}

std::optional<Ending> Process::wait_for(Seconds patience) {
  if (ending_) return ending_;
  watch();
  if (end_.wait_for(patience) != std::future_status::ready) return {};
  return stop();
}

Ending Process::stop(Seconds grace) {
  if (ending_) return *ending_;
  if (grace > Seconds()) {
    // Make and Ninja remove half-written files, and may outlast the shell that started them.
    constexpr std::chrono::milliseconds pause{10};
    watch();
    kill(-group_, SIGTERM);
    for (; grace > Seconds(); grace -= pause) {
      if (!ending_ && end_.wait_for(Seconds()) == std::future_status::ready) collect();
      while (ending_ && waitpid(-group_, nullptr, WNOHANG) > 0) continue;
      if (ending_ && kill(-group_, 0) != 0) return *ending_;
      std::this_thread::sleep_for(pause);
    }
  }
  // A process closes its files only after its status is settled, so a caller who saw it hang up
  // loses no cause of death here.
  kill(-group_, SIGKILL);
  if (!ending_) {
    kill(id_, SIGKILL);  // It may have left its group.
    collect();
  }
  while (waitpid(-group_, nullptr, 0) > 0 || errno == EINTR) continue;
  return ending_.value_or(Ending());
}

pid_t Process::release() {
  ending_.emplace();
  return id_;
}

std::uint64_t Process::resident_bytes() const {
  std::uint64_t mapped_pages = 0;
  std::uint64_t resident_pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", id_)) >> mapped_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

std::map<pid_t, std::uint64_t> descendants_of(pid_t ancestor) {
  std::map<pid_t, std::map<pid_t, std::uint64_t>> children;
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    const pid_t id = std::atoi(entry.path().filename().c_str());
    std::string stat;
    if (id <= 0 || !std::getline(std::ifstream(entry.path() / "stat"), stat, '\0')) continue;
    // The name, in brackets, may hold anything. The fields after it are numbered from 3.
    std::istringstream fields(stat.substr(stat.rfind(')') + 1));
    std::string skipped;
    pid_t parent = 0;
    std::uint64_t pages = 0;
    fields >> skipped >> parent;
    for (int field = 5; field < 24; ++field) fields >> skipped;
    fields >> pages;
    children[parent][id] = pages * sysconf(_SC_PAGESIZE);
  }
  std::map<pid_t, std::uint64_t> found;
  for (std::vector<pid_t> parents = {ancestor}; !parents.empty();) {
    const pid_t parent = parents.back();
    parents.pop_back();
    for (const auto& child : children[parent]) {
      if (found.insert(child).second) parents.push_back(child.first);
    }
  }
  return found;
}

std::string find_on_path(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path == nullptr ? "/bin:/usr/bin" : path);
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path file = std::filesystem::path(folder) / name;
    if (access(file.c_str(), X_OK) == 0 && !is_directory(file)) return absolute(file);
  }
  return {};
}

}  // namespace ndevm
