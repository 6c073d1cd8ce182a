#include "subjects/keeper.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "ndevm/experiments/detail/commands.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/process.hpp"
#include "ndevm/support/temporary_folder.hpp"
#include "worker/protocol.hpp"

namespace ndevm::experiments {
namespace {

constexpr int milliseconds_between_memory_checks = 50;

bool descendants_exceed(std::uint64_t megabytes) {
  std::uint64_t total = 0;
  for (const auto& [id, bytes] : descendants_of(getpid())) total += bytes;
  return total > megabytes << 20;
}

/// The program and all that it starts.
class Family {
 public:
  explicit Family(const Invocation& invocation)
      : program_(
            Process(invocation, std::vector<int>{program_input, program_output, program_errors})
                .release()) {
    for (const int stream : {program_input, program_output, program_errors}) close(stream);
  }

  /// Collects those that have ended, and says whether any other is left.
  bool collect(int flags = WNOHANG) {
    int status = 0;
    pid_t id = 0;
    for (; (id = waitpid(-1, &status, flags)) > 0; flags = WNOHANG) {
      if (id != program_) continue;
      status_ = status;
      program_ = -1;
    }
    return id == 0;
  }
  [[nodiscard]] bool has_program_ended() const { return program_ < 0; }

  /// Returns the program's status. One that is born meanwhile is adopted, and found next time.
  int kill_all() {
    while (collect()) {
      for (const auto& [id, bytes] : descendants_of(getpid())) kill(id, SIGKILL);
      collect(0);
    }
    return status_;
  }

 private:
  pid_t program_ = -1;
  int status_ = 0;
};

/// Returns when the program ends or the worker hangs up, or with true past the memory limit.
bool watch_family(Family& family, const Descriptor& deaths, std::uint64_t memory_mb) {
  for (family.collect(); !family.has_program_ended(); family.collect()) {
    std::array<pollfd, 2> events{{{keeper_control, POLLIN, 0}, {deaths.number(), POLLIN, 0}}};
    poll(events.data(), events.size(), memory_mb == 0 ? -1 : milliseconds_between_memory_checks);
    if (events[0].revents != 0) break;
    std::string signals;
    if (events[1].revents != 0) deaths.read_into(signals);
    if (memory_mb != 0 && descendants_exceed(memory_mb)) return true;
  }
  return false;
}

void keep_program(const nlohmann::json& order, const Descriptor& control) {
  sigset_t child_signal;
  sigemptyset(&child_signal);
  sigaddset(&child_signal, SIGCHLD);
  std::signal(SIGCHLD, SIG_DFL);
  sigprocmask(SIG_BLOCK, &child_signal, nullptr);
  const Descriptor deaths(signalfd(-1, &child_signal, SFD_CLOEXEC));

  const TemporaryFolder scratch;
  create_directory(scratch.path() / "tmp");
  const std::string started = to_line({{"scratch", scratch.path().string()}});
  if (order.at("command").empty()) {
    control.send(started);
  } else {
    const std::string folder = order.at("folder");
    Family family(
        {.words = order.at("command"),
         .folder = folder,
         .environment = {"TMPDIR=" + (scratch.path() / "tmp").string(), "PWD=" + folder}});
    control.send(started);
    const bool out_of_memory = watch_family(family, deaths, order.at("memory_mb"));
    control.send(to_line({{"status", family.kill_all()}, {"out_of_memory", out_of_memory}}));
  }
  // The worker may still be reading the program's last output.
  for (std::string ignored; control.read_into(ignored);) continue;
}

}  // namespace

void serve_as_keeper() {
  // Not named after ndevm, so that killing all of that name leaves it to clean up.
  prctl(PR_SET_NAME, "program-keeper");
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) std::signal(number, SIG_IGN);
  for (int number = keeper_control; number < keeper_descriptors_end; ++number) {
    if (fcntl(number, F_SETFD, FD_CLOEXEC) != 0) throw InputError("only a worker starts a keeper");
  }
  const Descriptor control(keeper_control);
  std::string order;
  while (!order.ends_with('\n')) {
    if (!control.read_into(order)) return;
  }
  try {
    keep_program(nlohmann::json::parse(order), control);
  } catch (const std::exception& error) {
    control.send(to_line({{"error", error.what()}}));
  }
}

}  // namespace ndevm::experiments
