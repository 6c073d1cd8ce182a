// What a CMake build folder remembers from earlier runs, and a new checkout therefore lacks.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace ndevm::experiments {

struct SettingDifference {
  std::string text;
  /// It picks the compiler or its flags, and is not merely one of the project's options.
  bool is_of_compiler = false;
};

class CmakeSettings {
 public:
  /// From the nearest cache above `top / program` and within `top`; empty if there is none.
  CmakeSettings(const std::filesystem::path& top, const std::filesystem::path& program);

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  /// Of the settings that both have.
  [[nodiscard]] std::vector<SettingDifference> differences_from(const CmakeSettings& base) const;

 private:
  std::filesystem::path file_;
  std::map<std::string, std::string> values_;
};

}  // namespace ndevm::experiments
