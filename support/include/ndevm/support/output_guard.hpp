// The one rule on what an output may replace. A file that the user names is theirs to replace,
// unless the same command reads it. In a folder that the user names, ndevm replaces only its own.
#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <optional>
#include <string_view>

namespace ndevm {

/// Stands around one command. While it does, no file that was read can be written or removed, and
/// `overwrite` lifts every refusal below. Without one, a program may write the file that it read.
class OutputGuard {
 public:
  explicit OutputGuard(bool overwrite);
  ~OutputGuard();
  OutputGuard(const OutputGuard&) = delete;
  OutputGuard& operator=(const OutputGuard&) = delete;
};

/// read_file calls this. Code that opens a user's file in another way must call it too.
void protect_input(const std::filesystem::path& path);

/// Throws InputError if `path` leads to an input. write_file and check_writable call this.
void refuse_if_input(const std::filesystem::path& path);

/// Throws InputError, as in "out/report.html: was not written by ndevm; ...", unless the guard
/// allows overwriting.
void refuse_to_replace(const std::filesystem::path& path, std::string_view reason);

/// Removes a file of ndevm's own, if it is there, which the command may write again later.
void remove_output(const std::filesystem::path& path);

/// The owner and mode that a new file at `path` takes over: those of the file that is there, or
/// that remove_output removed during this command.
std::optional<struct stat> replaced_status(const std::filesystem::path& path);

}  // namespace ndevm
