#include "ndevm/support/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <fstream>
#include <set>
#include <system_error>

#include "ndevm/support/error.hpp"

namespace ndevm {
namespace {

[[noreturn]] void fail_on_file(const std::filesystem::path& path, std::string_view action) {
  throw InputError(fmt::format("{}: cannot {}: {}", path.string(), action,
                               std::generic_category().message(errno)));
}

void write_in_place(const std::filesystem::path& path, const std::filesystem::path& shown,
                    const std::function<void(std::ostream&)>& write) {
  std::ofstream file(path, std::ios::binary);
  if (!file) fail_on_file(shown, "write");
  write(file);
  file.close();
  if (!file) fail_on_file(shown, "write");
}

/// False, with the cause in errno, if the file cannot be opened or `action` or closing fails.
bool with_descriptor(const std::filesystem::path& path, bool (*action)(int)) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  if (action(descriptor)) return close(descriptor) == 0;
  const int cause = errno;
  close(descriptor);
  errno = cause;
  return false;
}

// Some file systems cannot sync at all; that is no reason to refuse.
bool wait_for_disk(int descriptor) {
  return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
}

// Once every file is on its way, the first wait commits the journal for all of them.
bool send_to_disk([[maybe_unused]] int descriptor) {
#ifdef SYNC_FILE_RANGE_WRITE
  sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
  return true;
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) fail_on_file(path, "read");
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

void write_scratch_file(const std::filesystem::path& path, std::string_view content) {
  write_in_place(path, path, [&](std::ostream& out) { out << content; });
}

void sync_folder(const std::filesystem::path& folder) {
  const std::filesystem::path named = folder.empty() ? "." : folder;
  // A folder may allow writing and not reading.
  if (!with_descriptor(named, wait_for_disk) && errno != EACCES) fail_on_file(named, "write");
}

FileBatch::~FileBatch() {
  std::error_code ignored;
  for (const Pending& file : pending_) remove(file.temporary, ignored);
}

void FileBatch::add(const std::filesystem::path& path,
                    const std::function<void(std::ostream&)>& write) {
  static std::atomic<unsigned> serial;
  pending_.push_back({path, fmt::format("{}.{}-{}.tmp", path.string(), getpid(), serial++)});
  write_in_place(pending_.back().temporary, path, write);
}

void FileBatch::add(const std::filesystem::path& path, std::string_view content) {
  add(path, [&](std::ostream& out) { out << content; });
}

void FileBatch::commit(const std::function<void()>& make_way) {
  for (const auto step : {send_to_disk, wait_for_disk}) {
    for (const Pending& file : pending_) {
      if (!with_descriptor(file.temporary, step)) fail_on_file(file.path, "write");
    }
  }
  if (make_way) make_way();
  std::set<std::filesystem::path> folders;
  for (const auto& [path, temporary] : pending_) {
    if (std::rename(temporary.c_str(), path.c_str()) != 0) fail_on_file(path, "write");
    folders.insert(path.parent_path());
  }
  pending_.clear();
  for (const std::filesystem::path& folder : folders) sync_folder(folder);
}

}  // namespace ndevm
