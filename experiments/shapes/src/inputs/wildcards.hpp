// Patterns of file names, as a shell has them: *, ?, [a-z], and ** for any folders. A wildcard does
// not match the dot that starts a hidden name. Only a pattern that ends in a slash matches folders.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ndevm::experiments {

bool has_wildcards(const std::string& name);

bool matches_pattern(const std::string& pattern, const std::string& name);

/// The names of the files that match, relative to `folder` unless the pattern is absolute. They are
/// sorted by their bytes, whatever the locale. Throws InputError for a folder that cannot be read.
std::vector<std::string> files_matching(const std::string& pattern,
                                        const std::filesystem::path& folder);

}  // namespace ndevm::experiments
