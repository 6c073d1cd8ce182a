#pragma once

#include <filesystem>

namespace ndevm::analysis {

/// Copies `run` into the empty folder `copy`, with its samples compressed, and without absolute
/// paths and secrets.
void copy_for_publishing(const std::filesystem::path& run, const std::filesystem::path& copy);

}  // namespace ndevm::analysis
