// Whole-file reading, and writing that leaves either the old file or the complete new one, even
// if the power fails. Every function throws InputError, naming the file and the cause.
#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <list>
#include <string>
#include <string_view>

#include "ndevm/support/temporaries.hpp"

namespace ndevm {

std::string read_file(const std::filesystem::path& path);

/// Writes to a temporary name beside `path`, waits for the disk, and renames it. If `write` throws
/// or the disk is full, `path` is untouched and nothing is left behind. A link is replaced, not
/// followed, since a run folder may come from anyone. A device or a pipe is refused, and so is an
/// input of the command (output_guard.hpp). A file that is replaced keeps its mode.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void write_file(const std::filesystem::path& path, std::string_view content);

/// As write_file, for a file of ndevm's own that a command reads and then writes again.
void update_file(const std::filesystem::path& path,
                 const std::function<void(std::ostream&)>& write);

/// Throws if write_file could not even begin, so that a bad name is refused before the work.
void check_writable(const std::filesystem::path& path);

/// The same two for a name that the user gave: links are followed, and a device, a pipe or an open
/// descriptor such as /dev/stdout is appended to.
void write_named_file(const std::filesystem::path& path, std::string_view content);
void check_named_file(const std::filesystem::path& path);

/// The name that a chain of links ends in, whether or not there is such a file.
std::filesystem::path behind_links(const std::filesystem::path& path);

/// Writes in place and does not wait for the disk: for a file that the program itself will delete.
void write_scratch_file(const std::filesystem::path& path, std::string_view content);

/// Makes the names in a folder last, as far as its file system allows.
void sync_folder(const std::filesystem::path& folder);

/// Files that are written as by write_file, but share the wait for the disk. None takes its name
/// before all are whole, and a batch that is not committed leaves nothing behind.
class FileBatch {
 public:
  void add(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
  void add(const std::filesystem::path& path, std::string_view content);
  /// As by update_file.
  void update(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
  /// Renames the files in the order of adding. `make_way` runs just before, once all are safe.
  void commit(const std::function<void()>& make_way = {});

 private:
  struct Pending {
    std::filesystem::path path;
    Temporary temporary;

    explicit Pending(const std::filesystem::path& name);
  };
  std::list<Pending> pending_;
};

}  // namespace ndevm
