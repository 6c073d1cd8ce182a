#include "subjects/kept_process.hpp"

#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <climits>
#include <csignal>
#include <iostream>

#include "ndevm/support/error.hpp"
#include "worker/protocol.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::size_t error_bytes_to_keep = 1000;

}  // namespace

KeptProcess::KeptProcess(const std::vector<std::string>& words, const std::filesystem::path& folder,
                         std::uint64_t memory_mb) {
  {
    Descriptor keepers_end;
    std::tie(control_, keepers_end) = socket_pair();
    Pipe out;
    Pipe err;
    // It holds this process's own streams, so that a runner can tell when it has cleaned up.
    keeper_ = Process({.words = {"program-keeper", "keeper"},
                       .file = "/proc/self/exe",
                       .signal_when_orphaned = 0},
                      {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO, keepers_end.number(),
                       input_.reading.number(), out.writing.number(), err.writing.number()})
                  .release();
    output_ = std::move(out.reading);
    errors_ = std::move(err.reading);
  }
  control_.send(
      to_line({{"command", words}, {"folder", folder.string()}, {"memory_mb", memory_mb}}));
  const nlohmann::json started = keeper_message();
  if (!started.contains("scratch")) {
    dismiss_keeper();
    throw InputError(started.value("error", "cannot start a keeper"));
  }
  scratch_ = started["scratch"].get<std::string>();
}

KeptProcess::~KeptProcess() { dismiss_keeper(); }

/// An empty object if the keeper has gone.
nlohmann::json KeptProcess::keeper_message() {
  std::size_t end = 0;
  while ((end = from_keeper_.find('\n')) == std::string::npos) {
    if (!control_.read_into(from_keeper_)) return nlohmann::json::object();
  }
  nlohmann::json message = nlohmann::json::parse(from_keeper_.substr(0, end));
  from_keeper_.erase(0, end + 1);
  return message;
}

void KeptProcess::dismiss_keeper() {
  control_ = {};
  while (waitpid(keeper_, nullptr, 0) < 0 && errno == EINTR) continue;
}

bool KeptProcess::has_read_all() const {
  return unsent_.empty() && input_.reading.unread_bytes() == 0;
}

void KeptProcess::read_errors() {
  std::string text;
  if (!errors_.read_into(text)) errors_ = {};
  std::cerr << text;
  errors += text;
  errors.erase(0, errors.size() - std::min(errors.size(), error_bytes_to_keep));
}

void KeptProcess::exchange(std::chrono::milliseconds patience) {
  if (ending) return;
  std::array<pollfd, 4> events{{{unsent_.empty() ? -1 : input_.writing.number(), POLLOUT, 0},
                                {output_.number(), POLLIN, 0},
                                {errors_.number(), POLLIN, 0},
                                {control_.number(), POLLIN, 0}}};
  const bool has_keeper_spoken = !from_keeper_.empty();
  poll(events.data(), events.size(), has_keeper_spoken ? 0 : static_cast<int>(patience.count()));
  if (events[0].revents != 0) {
    // A pipe that is ready takes this much without blocking.
    const std::size_t size = std::min<std::size_t>(unsent_.size(), PIPE_BUF);
    unsent_.erase(0, std::max<ssize_t>(0, ::write(events[0].fd, unsent_.data(), size)));
  }
  if (events[1].revents != 0 && !output_.read_into(output)) output_ = {};
  if (events[2].revents != 0) read_errors();
  if (events[3].revents == 0 && !has_keeper_spoken) return;
  const nlohmann::json last = keeper_message();
  // A program does not outlive a keeper that was killed.
  ending = {last.value("status", W_EXITCODE(0, SIGKILL)), last.value("out_of_memory", false)};
  if (output_.unread_bytes() != 0) output_.read_into(output);
  if (errors_.unread_bytes() != 0) read_errors();
}

}  // namespace ndevm::experiments
