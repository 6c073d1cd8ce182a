#include "ndevm/support/temporaries.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <string_view>
#include <vector>

namespace ndevm {
namespace {

struct LiveTemporary {
  const std::filesystem::path* path;
  /// A forked child has a copy of the list, and must leave its parent's files alone.
  pid_t owner;
};

std::vector<LiveTemporary> live_temporaries;
std::atomic_flag live_temporaries_in_use;

/// A signal handler may take this lock too: no signal reaches the thread that holds it.
class TemporariesLock {
 public:
  TemporariesLock() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &earlier_);
    while (live_temporaries_in_use.test_and_set(std::memory_order_acquire)) sched_yield();
  }
  ~TemporariesLock() {
    live_temporaries_in_use.clear(std::memory_order_release);
    pthread_sigmask(SIG_SETMASK, &earlier_, nullptr);
  }
  TemporariesLock(const TemporariesLock&) = delete;
  TemporariesLock& operator=(const TemporariesLock&) = delete;

 private:
  sigset_t earlier_{};
};

/// std::filesystem::remove_all allocates, which a signal handler must not.
void remove_tree(int parent, const char* name) {
  if (unlinkat(parent, name, 0) == 0) return;
  const int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (folder < 0) return;
  alignas(dirent64) std::array<char, 2048> entries;
  for (ssize_t bytes; (bytes = getdents64(folder, entries.data(), entries.size())) > 0;) {
    for (ssize_t at = 0; at < bytes;) {
      const auto* entry = reinterpret_cast<const dirent64*>(entries.data() + at);
      const std::string_view child = entry->d_name;
      if (child != "." && child != "..") remove_tree(folder, entry->d_name);
      at += entry->d_reclen;
    }
  }
  close(folder);
  unlinkat(parent, name, AT_REMOVEDIR);
}

}  // namespace

Temporary::Temporary(std::filesystem::path path) : path_(std::move(path)) {
  const TemporariesLock lock;
  live_temporaries.push_back({&path_, getpid()});
}

Temporary::~Temporary() {
  remove_tree(AT_FDCWD, path_.c_str());
  const TemporariesLock lock;
  std::erase_if(live_temporaries, [&](const LiveTemporary& live) { return live.path == &path_; });
}

bool is_temporary(const std::filesystem::path& path) {
  const TemporariesLock lock;
  return std::ranges::any_of(live_temporaries, [&](const LiveTemporary& live) {
    return std::ranges::mismatch(*live.path, path).in1 == live.path->end();
  });
}

void clean_up_on_signals() {
  for (const int number : {SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM}) {
    if (std::signal(number, end_by_signal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

void end_by_signal(int number) {
  // It is never released, so other threads make no new ones.
  const TemporariesLock lock;
  for (const LiveTemporary& live : live_temporaries) {
    if (live.owner == getpid()) remove_tree(AT_FDCWD, live.path->c_str());
  }
  std::signal(number, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, number);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  std::raise(number);
  // The first process of a container survives that.
  _exit(128 + number);
}

}  // namespace ndevm
