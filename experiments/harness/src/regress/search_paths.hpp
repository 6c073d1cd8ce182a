// A checkout that finds its code in the working tree is the working tree measured twice, and any
// change would pass.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ndevm::experiments {

/// The part of `path` under `top`; empty if there is none. Links below `top` are not followed,
/// since a build folder may be one.
std::filesystem::path path_under(const std::filesystem::path& top,
                                 const std::filesystem::path& path);

/// The places in a working tree where programs look for code, wherever they are started.
class SearchPaths {
 public:
  /// Asks each Python among the words of the commands, which start in `folder`, what it has
  /// installed in editable form.
  SearchPaths(std::filesystem::path tree, const std::vector<std::string>& command_words,
              const std::filesystem::path& folder);

  /// NAME=VALUE for each variable that must change to lead into `checkout`. What a checkout lacks,
  /// such as a virtual environment, stays shared.
  [[nodiscard]] std::vector<std::string> variables_for(const std::filesystem::path& checkout) const;

 private:
  /// Empty if `path` is not in the working tree, or the checkout lacks it.
  [[nodiscard]] std::string counterpart(const std::filesystem::path& path,
                                        const std::filesystem::path& checkout) const;

  std::filesystem::path tree_;
  std::vector<std::string> python_folders_;
};

}  // namespace ndevm::experiments
