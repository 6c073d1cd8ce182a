#include "regress/cmake_settings.hpp"

#include <fmt/format.h>

#include <sstream>

#include "ndevm/support/files.hpp"

namespace ndevm::experiments {
namespace {

/// Most of CMake's own settings, such as the one that an editor sets to get compile_commands.json,
/// leave the program as it is. Any of the project's options may change it.
bool can_change_program(const std::string& name, const std::string& type) {
  if (type == "INTERNAL" || type == "STATIC" || name == "BUILD_TESTING") return false;
  if (!name.starts_with("CMAKE_")) return type == "BOOL" || type == "STRING";
  return name == "CMAKE_BUILD_TYPE" || name.ends_with("_COMPILER") ||
         name.find("_FLAGS") != std::string::npos;
}

}  // namespace

CmakeSettings::CmakeSettings(const std::filesystem::path& top,
                             const std::filesystem::path& program) {
  for (std::filesystem::path folder = program; file_.empty() && !folder.empty();) {
    folder = folder.parent_path();
    const std::filesystem::path cache = top / folder / "CMakeCache.txt";
    if (is_regular_file(cache)) file_ = cache;
  }
  if (file_.empty()) return;
  const std::string tree = top;
  std::istringstream lines(read_file(file_));
  for (std::string line; std::getline(lines, line);) {
    const std::size_t colon = line.find(':');
    const std::size_t equals = line.find('=', colon);
    if (equals == std::string::npos || line.starts_with("//") || line.starts_with('#')) continue;
    const std::string name = line.substr(0, colon);
    const std::string type = line.substr(colon + 1, equals - colon - 1);
    if (!can_change_program(name, type)) continue;
    std::string value = line.substr(equals + 1);
    // Each side has its own tree.
    for (std::size_t at = value.find(tree); at != std::string::npos; at = value.find(tree, at + 1))
      value.replace(at, tree.size(), ".");
    values_[name] = value;
  }
}

std::vector<std::string> CmakeSettings::differences_from(const CmakeSettings& base) const {
  std::vector<std::string> differences;
  for (const auto& [name, value] : values_) {
    const auto other = base.values_.find(name);
    if (other == base.values_.end() || other->second == value) continue;
    differences.push_back(fmt::format(R"({} is "{}" in the working tree and "{}" in the base)",
                                      name, value, other->second));
  }
  return differences;
}

}  // namespace ndevm::experiments
