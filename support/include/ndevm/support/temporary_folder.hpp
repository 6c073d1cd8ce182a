#pragma once

#include <filesystem>

namespace ndevm {

/// A new, private folder under the system's temporary one, removed with all it holds.
class TemporaryFolder {
 public:
  /// Throws InputError if it cannot be created.
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  /// Absolute.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace ndevm
