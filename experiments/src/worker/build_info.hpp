#pragma once

#include <map>
#include <string>

namespace ndevm::experiments {

struct BuildInfo {
  std::string version;
  std::string commit;
  bool dirty;
  std::string compiler;
  std::string flags;
  std::map<std::string, std::string> libraries;
};

/// Defined in a file that BuildInfo.cmake writes.
BuildInfo build_info();

}  // namespace ndevm::experiments
