#include "runner/child_process.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <sstream>
#include <system_error>

namespace ndevm::experiments {
namespace {

std::vector<char*> to_c_strings(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& text : strings) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

/// Google Benchmark takes its flags from the environment too, where they would change or stop what
/// a child measures. Other names that start alike may be the user's own.
bool is_benchmark_flag(std::string_view variable) {
  constexpr std::string_view prefix = "BENCHMARK_";
  constexpr std::string_view flags =
      " LIST_TESTS FILTER MIN_TIME MIN_WARMUP_TIME REPETITIONS DRY_RUN ENABLE_RANDOM_INTERLEAVING"
      " REPORT_AGGREGATES_ONLY DISPLAY_AGGREGATES_ONLY FORMAT OUT OUT_FORMAT COLOR COUNTERS_TABULAR"
      " PERF_COUNTERS CONTEXT TIME_UNIT ";
  return variable.starts_with(prefix) &&
         flags.find(fmt::format(" {} ", variable.substr(prefix.size()))) != std::string_view::npos;
}

void inherit_environment(std::vector<std::string>& environment) {
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (is_benchmark_flag(text.substr(0, text.find('=')))) continue;
    const std::string_view name = text.substr(0, text.find('=') + 1);
    const auto overrides = [&](const std::string& added) { return added.starts_with(name); };
    if (std::ranges::none_of(environment, overrides)) environment.emplace_back(text);
  }
}

}  // namespace

ChildProcess::ChildProcess(const std::string& file, std::vector<std::string> arguments,
                           std::vector<std::string> environment) {
  inherit_environment(environment);
  const std::vector<char*> argv = to_c_strings(arguments);
  const std::vector<char*> envp = to_c_strings(environment);
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a worker");
  }
  const pid_t parent = getpid();
  id_ = fork();
  if (id_ == 0) {
    // In a group of its own, the child does not see the terminal's Ctrl-C.
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() == parent && dup2(ends[1], STDIN_FILENO) >= 0 &&
        dup2(ends[1], STDOUT_FILENO) >= 0) {
      execve(file.c_str(), argv.data(), envp.data());
    }
    _exit(127);
  }
  const int cause = errno;
  close(ends[1]);
  if (id_ < 0) {
    close(ends[0]);
    throw std::system_error(cause, std::generic_category(), "cannot start a worker");
  }
  socket_ = ends[0];
}

ChildProcess::~ChildProcess() {
  if (id_ >= 0 && patience_at_end_.count() != 0) {
    shutdown(socket_, SHUT_WR);
    await_hang_up();
  }
  finish();
  close(socket_);
}

void ChildProcess::send(std::string_view text) const {
  while (!text.empty()) {
    const ssize_t sent = ::send(socket_, text.data(), text.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return;
    if (sent > 0) text.remove_prefix(sent);
  }
}

std::optional<std::string> ChildProcess::receive(std::chrono::milliseconds patience) {
  std::size_t end = 0;
  while ((end = received_.find('\n')) == std::string::npos) {
    pollfd waiting{socket_, POLLIN, 0};
    if (hung_up_ || poll(&waiting, 1, static_cast<int>(patience.count())) <= 0) return {};
    std::array<char, 4096> block;
    const ssize_t size = read(socket_, block.data(), block.size());
    if (size > 0) received_.append(block.data(), size);
    hung_up_ = size == 0 || (size < 0 && errno != EINTR);
  }
  std::string line = received_.substr(0, end);
  received_.erase(0, end + 1);
  return line;
}

std::uint64_t ChildProcess::resident_bytes() const {
  std::uint64_t mapped_pages = 0;
  std::uint64_t resident_pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", id_)) >> mapped_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

void ChildProcess::pin_to(int cpu) const {
  cpu_set_t only;
  CPU_ZERO(&only);
  CPU_SET(cpu, &only);
  sched_setaffinity(id_, sizeof only, &only);
}

void ChildProcess::await_hang_up() {
  while (receive(patience_at_end_)) continue;
}

int ChildProcess::finish() {
  if (id_ < 0) return status_;
  // A process closes its files only after its status is settled, so this hides no cause of death.
  kill(id_, SIGKILL);
  while (waitpid(id_, &status_, 0) < 0 && errno == EINTR) continue;
  id_ = -1;
  if (patience_at_end_.count() != 0) await_hang_up();
  return status_;
}

std::string find_on_path(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path == nullptr ? "" : path);
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::string file = fmt::format("{}/{}", folder.empty() ? "." : folder, name);
    if (access(file.c_str(), X_OK) == 0) return file;
  }
  return {};
}

}  // namespace ndevm::experiments
