// How ndevm's libraries were built, and how the program that links them was.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace ndevm::experiments {

struct BuildInfo {
  std::string version;
  std::string engine_flags;
  std::map<std::string, std::string> libraries;
};

/// Defined in a file that BuildInfo.cmake writes.
BuildInfo build_info();

/// What StampCommit.cmake recorded.
struct Stamp {
  std::string commit = "unknown";
  std::string subject;
  bool dirty = false;
  std::string compiler;
};

Stamp library_stamp();
/// Of an unknown commit if the program was linked without CMake.
Stamp program_stamp();

/// Each different set of flags that the compiler recorded for this program's own files.
std::vector<std::string> program_flags();

/// Of a compiler's command line, the flags that can change the code.
std::string code_flags(std::string_view command_line);
bool is_optimised(std::string_view flags);

}  // namespace ndevm::experiments
