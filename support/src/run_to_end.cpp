#include "ndevm/support/run_to_end.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm {
namespace {

constexpr Seconds between_checks{0.05};
constexpr Seconds time_to_clean_up{3};

volatile std::sig_atomic_t pending_signal = 0;

/// No std::exception, so that nothing takes it for a failure of its own.
struct Interruption {};

/// Without a path it is a file in memory, which unlike a pipe needs no reading while the program
/// runs.
Descriptor stream_for(const std::filesystem::path& path, int flags) {
  if (path.empty()) return Descriptor(memfd_create("stream", MFD_CLOEXEC));
  const int number = open(path.c_str(), flags | O_CLOEXEC, 0666);
  if (number >= 0) return Descriptor(number);
  throw InputError(fmt::format("{}: {}", path.string(), std::generic_category().message(errno)));
}

std::string content_of(const Descriptor& stream) {
  std::string text;
  lseek(stream.number(), 0, SEEK_SET);
  while (stream.read_into(text)) continue;
  return text;
}

std::uint64_t family_bytes(const Process& process) {
  std::uint64_t total = process.resident_bytes();
  for (const auto& [id, bytes] : descendants_of(process.id())) total += bytes;
  return total;
}

}  // namespace

std::string Completion::explanation() const {
  constexpr std::size_t longest = 600;
  const std::string_view said = trim(err.empty() ? out : err);
  if (said.empty()) return failure;
  return fmt::format("{}: {}", failure, said.substr(said.size() - std::min(said.size(), longest)));
}

Completion run_to_end(Invocation invocation, const Supervision& supervision) {
  if (pending_signal != 0) throw Interruption();
  const Descriptor input = stream_for(supervision.input, O_RDONLY);
  const Descriptor out = stream_for(supervision.output, O_WRONLY | O_CREAT | O_TRUNC);
  const Descriptor err = stream_for({}, 0);
  invocation.signal_when_orphaned = SIGTERM;
  Process process(invocation, {input.number(), supervision.shown ? STDERR_FILENO : out.number(),
                               supervision.shown ? STDERR_FILENO : err.number()});
  Completion done;
  const auto is_too_much = [&](std::uint64_t bytes) {
    return bytes > supervision.memory_limit_bytes;
  };
  const bool has_memory_limit = supervision.memory_limit_bytes != 0;
  // Time is counted in waits, so that a suspended run does not time out.
  Seconds left = supervision.time_limit.value_or(Seconds::max());
  while (!process.wait_for(std::min(left, between_checks))) {
    left -= between_checks;
    done.timed_out = left <= Seconds();
    done.out_of_memory = has_memory_limit && is_too_much(family_bytes(process));
    if (pending_signal != 0 || done.timed_out || done.out_of_memory) break;
  }
  static_cast<Ending&>(done) = process.stop(done.out_of_memory ? Seconds() : time_to_clean_up);
  if (pending_signal != 0) throw Interruption();
  // A short program may pass the limit between two checks.
  if (has_memory_limit && invocation.measured && is_too_much(done.peak_resident_bytes))
    done.out_of_memory = true;
  done.failure = done.out_of_memory ? "passed the memory limit"
                 : done.timed_out   ? "passed the time limit"
                                    : failure_of(done.status);
  if (supervision.output.empty()) done.out = content_of(out);
  done.err = content_of(err);
  return done;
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

}  // namespace ndevm
