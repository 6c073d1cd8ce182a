// Callgrind counts one program in one process. A forked child starts with its parent's counts, and
// a process that becomes another program loses its own. So the counts are written out and zeroed
// before either happens, and all the dumps are added up.
#include "commands/command_instructions.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/inotify.h>

#include <cstring>
#include <thread>

#include "ndevm/support/temporary_folder.hpp"
#include "subjects/callgrind.hpp"
#include "subjects/machine_code.hpp"

namespace ndevm::experiments {
namespace {

/// Dumps are named PROCESS.1, PROCESS.2 and so on, and the process's next program counts from 1
/// again. This renames each one before that has started, and notices if it came too late.
class DumpRescue {
 public:
  explicit DumpRescue(std::filesystem::path folder)
      : folder_(std::move(folder)), events_(inotify_init1(IN_CLOEXEC)) {
    // Without the openings between them, two closings of one name would be reported as one.
    has_all_ = inotify_add_watch(events_.number(), folder_.c_str(), IN_OPEN | IN_CLOSE_WRITE) >= 0;
    watcher_ = std::jthread([this](const std::stop_token& stop) {
      while (!stop.stop_requested()) take_events(10);
    });
  }

  /// Whether no dump was overwritten.
  bool finish() {
    watcher_ = {};
    while (take_events(0)) continue;
    return has_all_;
  }

 private:
  bool take_events(int milliseconds) {
    pollfd waiting{events_.number(), POLLIN, 0};
    std::string bytes;
    if (poll(&waiting, 1, milliseconds) <= 0 || !events_.read_into(bytes)) return false;
    inotify_event event{};
    for (std::size_t at = 0; at < bytes.size(); at += sizeof event + event.len) {
      std::memcpy(&event, &bytes[at], sizeof event);
      if ((event.mask & IN_Q_OVERFLOW) != 0) has_all_ = false;
      if ((event.mask & IN_CLOSE_WRITE) == 0) continue;
      const std::filesystem::path name = &bytes[at + sizeof event];
      if (!name.has_extension()) continue;
      std::error_code gone;
      rename(folder_ / name, folder_ / fmt::format("{}.kept", ++kept_), gone);
      if (gone || name.extension() == ".kept") has_all_ = false;
    }
    return true;
  }

  std::filesystem::path folder_;
  Descriptor events_;
  int kept_ = 0;
  bool has_all_ = true;
  std::jthread watcher_;
};

}  // namespace

Reply count_command_instructions(Invocation invocation, const Supervision& supervision) {
  const TemporaryFolder dumps;
  invocation.fixed_addresses = true;
  invocation.environment.push_back("NDEVM_DUMPS=" + dumps.path().string());
  invocation.words =
      under_callgrind({"--trace-children=yes", "--dump-before=fork", "--dump-before=vfork",
                       "--dump-before=posix_spawn*", "--dump-before=execve",
                       "--callgrind-out-file=%q{NDEVM_DUMPS}/%p"},
                      invocation.words);
  DumpRescue rescue(dumps.path());
  const Completion done = run_to_end(invocation, supervision);
  if (!done.ok()) return {.uncounted = "under Valgrind it " + done.failure};
  if (!rescue.finish()) return {.uncounted = "Valgrind wrote over a part of its counts"};
  analysis::Profile total;
  for (const auto& dump : std::filesystem::directory_iterator(dumps.path())) {
    if (dump.file_size() == 0)
      return {.uncounted = "a process that it started did not end by itself"};
    total += analysis::read_callgrind_file(dump.path());
  }
  if (total.instructions == 0) return {.uncounted = "Valgrind counted nothing"};
  Reply reply = reply_of(total);
  reply.machine_code = machine_code_of(total);
  return reply;
}

}  // namespace ndevm::experiments
