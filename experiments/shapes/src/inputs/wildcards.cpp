#include "inputs/wildcards.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <set>
#include <span>

#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

using PathParts = std::span<const std::filesystem::path>;

std::vector<std::filesystem::path> split_path(const std::filesystem::path& path) {
  return {path.begin(), path.end()};
}

/// A pattern that ends in ** means every file below.
std::vector<std::filesystem::path> split_pattern(const std::string& pattern) {
  std::vector<std::filesystem::path> parts = split_path(pattern);
  if (!parts.empty() && parts.back() == "**") parts.emplace_back("*");
  return parts;
}

/// A folder that is called "scans [1]" matches its own name.
bool matches_part(const std::filesystem::path& pattern, const std::filesystem::path& name) {
  return pattern == name || fnmatch(pattern.c_str(), name.c_str(), FNM_PERIOD | FNM_NOESCAPE) == 0;
}

bool matches_parts(PathParts pattern, PathParts name) {
  if (pattern.empty() || name.empty()) return pattern.empty() && name.empty();
  const bool starts_alike = matches_part(pattern[0], name[0]);
  if (pattern[0] != "**") return starts_alike && matches_parts(pattern.subspan(1), name.subspan(1));
  return matches_parts(pattern.subspan(1), name) ||
         (starts_alike && matches_parts(pattern, name.subspan(1)));
}

void collect_matches(const std::filesystem::path& root, const std::filesystem::path& reached,
                     PathParts rest, std::set<std::string>& found) {
  const std::filesystem::path here = root / reached;
  if (rest.empty()) {
    // A broken link stays, and is reported as an absent file.
    const bool wants_folder = !reached.has_filename();
    if (exists(symlink_status(here)) && is_directory(here) == wants_folder) found.insert(reached);
    return;
  }
  if (!has_wildcards(rest[0]))
    return collect_matches(root, reached / rest[0], rest.subspan(1), found);
  if (!is_directory(here)) return;
  const bool is_deep = rest[0] == "**";
  if (is_deep) collect_matches(root, reached, rest.subspan(1), found);
  for (const auto& entry : std::filesystem::directory_iterator(here)) {
    const std::filesystem::path name = entry.path().filename();
    // A link may lead in a circle.
    if (!matches_part(rest[0], name) || (is_deep && entry.is_symlink())) continue;
    collect_matches(root, reached / name, is_deep ? rest : rest.subspan(1), found);
  }
}

}  // namespace

bool has_wildcards(const std::string& name) {
  return name.find_first_of("*?[") != std::string::npos;
}

bool matches_pattern(const std::string& pattern, const std::string& name) {
  return matches_parts(split_pattern(pattern), split_path(name));
}

std::vector<std::string> files_matching(const std::string& pattern,
                                        const std::filesystem::path& folder) {
  std::set<std::string> found;
  try {
    collect_matches(std::filesystem::current_path() / folder, {}, split_pattern(pattern), found);
  } catch (const std::filesystem::filesystem_error& error) {
    throw InputError(fmt::format("{}: {}", error.path1().string(), error.code().message()));
  }
  return {found.begin(), found.end()};
}

}  // namespace ndevm::experiments
