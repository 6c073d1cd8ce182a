// What a CMake build folder remembers from earlier runs, and a new checkout therefore lacks.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace ndevm::experiments {

class CmakeSettings {
 public:
  /// From the nearest cache above `top / program` and within `top`; empty if there is none.
  CmakeSettings(const std::filesystem::path& top, const std::filesystem::path& program);

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  /// In words, of the settings that both have and that can change a program.
  [[nodiscard]] std::vector<std::string> differences_from(const CmakeSettings& base) const;

 private:
  std::filesystem::path file_;
  std::map<std::string, std::string> values_;
};

}  // namespace ndevm::experiments
