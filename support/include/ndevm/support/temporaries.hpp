// Files and folders that must not outlive the program, even when a signal ends it.
#pragma once

#include <filesystem>

namespace ndevm {

/// Whatever has this name is removed, with all it holds, when this object or the program ends.
class Temporary {
 public:
  explicit Temporary(std::filesystem::path path);
  ~Temporary();
  Temporary(const Temporary&) = delete;
  Temporary& operator=(const Temporary&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Whether `path` is a Temporary's, or is spelled as one inside it.
bool is_temporary(const std::filesystem::path& path);

/// Makes `end_by_signal` the handler of the signals that ask a program to end, unless they are
/// ignored, as under nohup.
void clean_up_on_signals();

/// Removes the temporaries, and ends the process as this signal would. Safe in a signal handler.
[[noreturn]] void end_by_signal(int number);

}  // namespace ndevm
