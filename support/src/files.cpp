#include "ndevm/support/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <fstream>
#include <future>
#include <set>
#include <system_error>
#include <vector>

#include "ndevm/support/output_guard.hpp"
#include "ndevm/support/refuse.hpp"

namespace ndevm {
namespace {

[[noreturn]] void fail_on_file(const std::filesystem::path& path, std::string_view action) {
  refuse("{}: cannot {}: {}", path.string(), action, std::generic_category().message(errno));
}

void write_in_place(const std::filesystem::path& path, const std::filesystem::path& shown,
                    const std::function<void(std::ostream&)>& write,
                    std::ios::openmode mode = std::ios::trunc) {
  std::ofstream file(path, std::ios::binary | mode);
  if (!file) fail_on_file(shown, "write");
  write(file);
  file.close();
  if (!file) fail_on_file(shown, "write");
}

/// The cause of a failure, as in errno, or 0.
int wait_for_disk(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  int cause = fsync(descriptor) == 0 ? 0 : errno;
  // Some file systems cannot sync at all; that is no reason to refuse.
  if (cause == EINVAL || cause == ENOTSUP || cause == ENOSYS) cause = 0;
  return close(descriptor) != 0 && cause == 0 ? errno : cause;
}

/// /dev/stdout leads to one of these.
bool names_a_descriptor(const std::filesystem::path& path) {
  std::error_code ignored;
  return canonical(path.parent_path(), ignored).string().starts_with("/proc/");
}

bool is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_other(status(path, ignored)) || names_a_descriptor(path);
}

/// Gives `file` the owner and the mode of the one that it will replace, as far as this user may.
void inherit_access(const std::filesystem::path& file, const std::filesystem::path& replaced,
                    mode_t further_rights) {
  const std::optional<struct stat> old = replaced_status(replaced);
  if (!old) return;
  const bool keeps_group = chown(file.c_str(), old->st_uid, old->st_gid) == 0 ||
                           chown(file.c_str(), static_cast<uid_t>(-1), old->st_gid) == 0;
  chmod(file.c_str(), (old->st_mode & (keeps_group ? 0777 : 0707)) | further_rights);
}

std::filesystem::path temporary_name(const std::filesystem::path& path) {
  static std::atomic<unsigned> serial;
  return fmt::format("{}.{}-{}.tmp", path.string(), getpid(), serial++);
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) fail_on_file(path, "read");
  protect_input(path);
  std::string content;
  std::array<char, 1 << 16> block;
  while (file.read(block.data(), block.size()).gcount() > 0) {
    content.append(block.data(), static_cast<std::size_t>(file.gcount()));
  }
  if (file.bad()) fail_on_file(path, "read");
  return content;
}

void write_file(const std::filesystem::path& path,
                const std::function<void(std::ostream&)>& write) {
  FileBatch batch;
  batch.add(path, write);
  batch.commit();
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  write_file(path, [&](std::ostream& out) { out << content; });
}

void update_file(const std::filesystem::path& path,
                 const std::function<void(std::ostream&)>& write) {
  FileBatch batch;
  batch.update(path, write);
  batch.commit();
}

std::filesystem::path behind_links(const std::filesystem::path& path) {
  constexpr int most_links = 40;
  std::filesystem::path target = path;
  for (int links = 0; links < most_links; ++links) {
    std::error_code no_link;
    const std::filesystem::path next = read_symlink(target, no_link);
    if (no_link || names_a_descriptor(target)) return target;
    target = target.parent_path() / next;
  }
  errno = ELOOP;
  fail_on_file(path, "write");
}

void write_named_file(const std::filesystem::path& path, std::string_view content) {
  const std::filesystem::path target = behind_links(path);
  if (!is_stream(target)) return write_file(target, content);
  write_in_place(
      target, path, [&](std::ostream& out) { out << content; }, std::ios::app);
}

void check_named_file(const std::filesystem::path& path) {
  if (const std::filesystem::path target = behind_links(path); !is_stream(target))
    check_writable(target);
}

void check_writable(const std::filesystem::path& path) {
  std::error_code error;
  if (is_directory(path, error)) throw InputError(path.string() + ": cannot write: it is a folder");
  const std::filesystem::path folder = path.parent_path();
  if (!folder.empty() && !exists(folder, error) && !error) {
    refuse("{}: cannot write: there is no folder {}", path.string(), folder.string());
  }
  FileBatch never_committed;
  never_committed.add(path, "");
}

void write_scratch_file(const std::filesystem::path& path, std::string_view content) {
  write_in_place(path, path, [&](std::ostream& out) { out << content; });
}

void sync_folder(const std::filesystem::path& folder) {
  const std::filesystem::path named = folder.empty() ? "." : folder;
  errno = wait_for_disk(named);
  // A folder may allow writing and not reading.
  if (errno != 0 && errno != EACCES) fail_on_file(named, "write");
}

FileBatch::Pending::Pending(const std::filesystem::path& name)
    : path(name), temporary(temporary_name(name)) {}

void FileBatch::update(const std::filesystem::path& path,
                       const std::function<void(std::ostream&)>& write) {
  if (is_stream(path)) throw InputError(path.string() + ": cannot write: it is no regular file");
  const std::filesystem::path& temporary = pending_.emplace_back(path).temporary.path();
  write_in_place(temporary, path, [&](std::ostream& out) {
    // Before the first byte, so that a private file's content is never open to others.
    inherit_access(temporary, path, S_IRUSR);
    write(out);
  });
}

void FileBatch::add(const std::filesystem::path& path,
                    const std::function<void(std::ostream&)>& write) {
  refuse_if_input(path);
  update(path, write);
}

void FileBatch::add(const std::filesystem::path& path, std::string_view content) {
  add(path, [&](std::ostream& out) { out << content; });
}

void FileBatch::commit(const std::function<void()>& make_way) {
  // Syncs that wait at the same time share one flush of the disk's cache.
  constexpr std::size_t waiters = 16;
  const auto wait_for_share = [this](std::size_t first) {
    std::size_t at = 0;
    for (const auto& [path, temporary] : pending_) {
      if (at++ % waiters != first) continue;
      errno = wait_for_disk(temporary.path());
      if (errno != 0) fail_on_file(path, "write");
      inherit_access(temporary.path(), path, 0);
    }
  };
  std::vector<std::future<void>> others;
  for (std::size_t first = 1; first < std::min(waiters, pending_.size()); ++first) {
    others.push_back(std::async(wait_for_share, first));
  }
  wait_for_share(0);
  for (std::future<void>& other : others) other.get();
  if (make_way) make_way();
  std::set<std::filesystem::path> folders;
  for (const auto& [path, temporary] : pending_) {
    if (std::rename(temporary.path().c_str(), path.c_str()) != 0) fail_on_file(path, "write");
    folders.insert(path.parent_path());
  }
  pending_.clear();
  for (const std::filesystem::path& folder : folders) sync_folder(folder);
}

}  // namespace ndevm
