#include "subjects/keeper.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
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

constexpr Seconds between_keeper_checks{0.05};

bool descendants_exceed(std::uint64_t megabytes) {
  std::uint64_t total = 0;
  for (const auto& [id, bytes] : descendants_of(getpid())) total += bytes;
  return total > megabytes << 20;
}

/// Returns when the program ends or the worker hangs up, or with true past the memory limit.
bool watch_program(Process& program, std::uint64_t memory_mb) {
  for (pollfd worker{keeper_control, POLLIN, 0};
       !program.wait_for(between_keeper_checks) && poll(&worker, 1, 0) <= 0;) {
    if (memory_mb != 0 && descendants_exceed(memory_mb)) return true;
    // An adopted process that has ended would otherwise keep its place in the process table.
    for (siginfo_t ended{}; waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 &&
                            ended.si_pid != 0 && ended.si_pid != program.id();
         ended = {}) {
      waitpid(ended.si_pid, nullptr, 0);
    }
  }
  return false;
}

void keep_program(const nlohmann::json& order, const Descriptor& control) {
  const TemporaryFolder scratch;
  create_directory(scratch.path() / "tmp");
  const std::string started = to_line({{"scratch", scratch.path().string()}});
  if (order.at("command").empty()) {
    control.send(started);
  } else {
    const std::string folder = order.at("folder");
    Process program(
        {.words = order.at("command"),
         .folder = folder,
         .environment = {"TMPDIR=" + (scratch.path() / "tmp").string(), "PWD=" + folder}},
        std::vector<int>{program_input, program_output, program_errors});
    for (const int stream : {program_input, program_output, program_errors}) close(stream);
    control.send(started);
    const bool out_of_memory = watch_program(program, order.at("memory_mb"));
    const int status = program.stop().status;
    // One that is born meanwhile is adopted, and found next time.
    while (waitpid(-1, nullptr, WNOHANG) >= 0) {
      for (const auto& [id, bytes] : descendants_of(getpid())) kill(id, SIGKILL);
    }
    control.send(to_line({{"status", status}, {"out_of_memory", out_of_memory}}));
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
