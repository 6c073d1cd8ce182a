#include "subprocess.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <map>
#include <system_error>
#include <thread>

#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

volatile std::sig_atomic_t pending_signal = 0;

/// No std::exception, so that nothing takes it for a failure of its own.
struct Interruption {};

[[noreturn]] void fail_to_run(const char* what) {
  throw std::system_error(errno, std::generic_category(), what);
}

/// A file in memory. Unlike a pipe, it needs no reading while the program runs.
class Stream {
 public:
  Stream() : descriptor_(memfd_create("stream", MFD_CLOEXEC)) {
    if (descriptor_ < 0) fail_to_run("cannot keep a program's output");
  }
  ~Stream() { close(descriptor_); }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::string content() const {
    std::string text(lseek(descriptor_, 0, SEEK_END), '\0');
    if (pread(descriptor_, text.data(), text.size(), 0) < std::ssize(text)) {
      fail_to_run("cannot read a program's output");
    }
    return text;
  }

 private:
  int descriptor_;
};

std::vector<std::string> environment_for(const Invocation& invocation) {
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

std::vector<char*> argument_vector(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

pid_t start_in_own_group(const Invocation& invocation, const std::array<int, 3>& streams) {
  std::vector<std::string> words = invocation.words;
  std::vector<std::string> variables = environment_for(invocation);
  const std::vector<char*> argv = argument_vector(words);
  const std::vector<char*> envp = argument_vector(variables);
  const pid_t child = fork();
  if (child < 0) fail_to_run("cannot start a program");
  // Both do it, so that it is done whichever runs first.
  setpgid(child, 0);
  if (child != 0) return child;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  for (int target = 0; target < 3; ++target) dup2(streams[target], target);
  const bool arrived = invocation.folder.empty() || chdir(invocation.folder.c_str()) == 0;
  if (arrived) execvpe(argv[0], argv.data(), envp.data());
  std::perror(arrived ? argv[0] : invocation.folder.c_str());
  _exit(127);
}

/// Make and Ninja need a moment to remove half-written files and to stop their own jobs, and may
/// outlast the shell that started them.
void stop_group(pid_t child) {
  constexpr std::chrono::seconds grace{3};
  constexpr std::chrono::milliseconds pause{10};
  kill(-child, SIGTERM);
  for (std::chrono::milliseconds waited{}; waited < grace; waited += pause) {
    waitpid(child, nullptr, WNOHANG);
    if (kill(-child, 0) != 0) return;
    std::this_thread::sleep_for(pause);
  }
  kill(-child, SIGKILL);
  waitpid(child, nullptr, 0);
}

std::string failure_of(int status) {
  if (WIFSIGNALED(status)) {
    return fmt::format("died of signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
  }
  return status == 0 ? "" : fmt::format("exited with status {}", WEXITSTATUS(status));
}

}  // namespace

std::string Completion::explanation() const {
  constexpr std::size_t longest = 600;
  const std::string_view said = trim(err);
  if (said.empty()) return failure;
  return fmt::format("{}: {}", failure, said.substr(said.size() - std::min(said.size(), longest)));
}

Completion run_to_end(const Invocation& invocation) {
  if (pending_signal != 0) throw Interruption();
  const Stream input;
  const Stream out;
  const Stream err;
  const pid_t child = start_in_own_group(
      invocation, {input.descriptor(), invocation.shown ? STDERR_FILENO : out.descriptor(),
                   invocation.shown ? STDERR_FILENO : err.descriptor()});
  Completion completion;
  int status = 0;
  rusage usage{};
  // Time is counted in waits, so that a suspended run does not time out.
  for (std::chrono::microseconds waited{};;) {
    const pid_t ended = wait4(child, &status, WNOHANG, &usage);
    if (ended == child) break;
    if (ended < 0) fail_to_run("cannot wait for a program");
    completion.timed_out = invocation.limit && waited > *invocation.limit;
    if (pending_signal != 0 || completion.timed_out) {
      stop_group(child);
      break;
    }
    const std::chrono::microseconds pause(
        std::clamp<std::int64_t>(waited.count() / 8, 500, 50'000));
    std::this_thread::sleep_for(pause);
    waited += pause;
  }
  if (pending_signal != 0) throw Interruption();
  completion.failure = completion.timed_out ? "passed the time limit" : failure_of(status);
  completion.out = out.content();
  completion.err = err.content();
  for (const timeval& part : {usage.ru_utime, usage.ru_stime}) {
    completion.processor_time +=
        std::chrono::seconds(part.tv_sec) + std::chrono::microseconds(part.tv_usec);
  }
  return completion;
}

void run_interruptibly(const std::function<void()>& work) {
  std::map<int, sighandler_t> handlers;
  for (const int number : {SIGHUP, SIGINT, SIGPIPE, SIGTERM}) {
    handlers[number] = std::signal(number, [](int received) { pending_signal = received; });
    // As under nohup.
    if (handlers[number] == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::exception_ptr failure;
  try {
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  for (const auto& [number, handler] : handlers) std::signal(number, handler);
  if (pending_signal != 0) {
    std::raise(pending_signal);
    // The first process of a container survives that.
    throw std::runtime_error("interrupted");
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace ndevm::experiments
