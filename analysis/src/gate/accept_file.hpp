// The list of intended changes, each of a whole case or of one of its measures.
#pragma once

#include <filesystem>

#include "ndevm/analysis/verdicts.hpp"

namespace ndevm::analysis {

/// Marks what the file excuses, and warns of each entry that excuses nothing. Throws InputError.
void apply_accept_file(const std::filesystem::path& path, RunVerdict& result);

}  // namespace ndevm::analysis
