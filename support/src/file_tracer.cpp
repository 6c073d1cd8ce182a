#include "file_tracer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>

#include <array>
#include <climits>

namespace ndevm {
namespace {

struct FileCall {
  /// Its first argument is a folder's descriptor, and the name comes second.
  bool has_folder;
  bool opens;
};

std::optional<FileCall> file_call(std::uint64_t number) {
  switch (number) {
    case SYS_openat:
    case SYS_openat2:
    case SYS_execveat:
      return FileCall{true, true};
    case SYS_newfstatat:
    case SYS_statx:
      return FileCall{true, false};
    case SYS_execve:
#ifdef SYS_open
    case SYS_open:
#endif
      return FileCall{false, true};
#ifdef SYS_stat
    case SYS_stat:
    case SYS_lstat:
      return FileCall{false, false};
#endif
    default:
      return {};
  }
}

std::string name_in_memory_of(pid_t thread, std::uint64_t address) {
  std::array<char, PATH_MAX> name{};
  const iovec here{name.data(), name.size() - 1};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it is an address in another process.
  const iovec there{reinterpret_cast<void*>(address), here.iov_len};
  process_vm_readv(thread, &here, 1, &there, 1, 0);
  return name.data();
}

void report_call(pid_t thread, const FileListener& listener) {
  __ptrace_syscall_info info{};
  ptrace(PTRACE_GET_SYSCALL_INFO, thread, sizeof info, &info);
  const auto call = info.op == PTRACE_SYSCALL_INFO_ENTRY ? file_call(info.entry.nr) : std::nullopt;
  if (!call) return;
  const std::string name = name_in_memory_of(thread, info.entry.args[call->has_folder ? 1 : 0]);
  if (name.empty()) return;
  const auto behind = [&](const std::string& link) {
    std::error_code gone;
    return std::filesystem::read_symlink(fmt::format("/proc/{}/{}", thread, link), gone);
  };
  const std::filesystem::path folder = behind("cwd");
  const int start = call->has_folder ? static_cast<int>(info.entry.args[0]) : AT_FDCWD;
  const auto file = (start == AT_FDCWD ? folder : behind(fmt::format("fd/{}", start))) / name;
  if (file.is_absolute()) listener({file, call->opens, folder});
}

}  // namespace

void trace_files(pid_t program, const FileListener& listener) {
  constexpr int own_tracees = __WALL | __WNOTHREAD;
  constexpr int at_system_call = SIGTRAP | 0x80;
  constexpr long options = PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK |
                           PTRACE_O_TRACECLONE | PTRACE_O_TRACEEXEC;
  for (bool is_first = true;; is_first = false) {
    siginfo_t next{};
    while (waitid(P_ALL, 0, &next, WEXITED | WNOWAIT | own_tracees) < 0) {
      if (errno != EINTR) return;
    }
    const pid_t thread = next.si_pid;
    if (thread == program && next.si_code != CLD_TRAPPED) return;
    // Only a stop is taken from the program: it may have been killed since.
    const int endings = thread == program ? 0 : WEXITED;
    next = {};
    waitid(P_PID, thread, &next, WSTOPPED | WNOHANG | endings | own_tracees);
    if (next.si_code != CLD_TRAPPED) continue;
    const int signal = next.si_status & 0xff;
    if (is_first) ptrace(PTRACE_SETOPTIONS, thread, nullptr, options);
    if (signal == at_system_call) report_call(thread, listener);
    const bool comes_of_tracing =
        signal == at_system_call || signal == SIGTRAP || signal == SIGSTOP;
    ptrace(PTRACE_SYSCALL, thread, nullptr, static_cast<long>(comes_of_tracing ? 0 : signal));
  }
}

}  // namespace ndevm
