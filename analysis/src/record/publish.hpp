#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ndevm::analysis {

/// Copies `run` into the empty folder `copy`, with its samples compressed, and without absolute
/// paths and secrets. With it go its spec and the user's `sources`. Returns warnings of what
/// someone else would still lack.
std::vector<std::string> copy_for_publishing(const std::filesystem::path& run,
                                             const std::vector<std::filesystem::path>& sources,
                                             const std::filesystem::path& copy);

}  // namespace ndevm::analysis
