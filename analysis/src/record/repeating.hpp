// What a published run holds so that someone else can repeat it: the spec, the files that its
// author named, and instructions.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

namespace ndevm::analysis {

/// The sources that `run` was published with, as paths from it. A run folder may come from anyone,
/// so its list cannot name just any file.
std::vector<std::filesystem::path> published_sources(const std::filesystem::path& run);

/// Copies `sources` into `copy`, with those that `run` was itself published with, and lists them in
/// the `published` manifest. Returns warnings of what is missing or may be out of date.
std::vector<std::string> copy_sources(const std::filesystem::path& run,
                                      const nlohmann::json& manifest,
                                      const std::vector<std::filesystem::path>& sources,
                                      const std::filesystem::path& copy, nlohmann::json& published);

/// In sentences, from a published manifest.
std::vector<std::string> steps_to_repeat(const nlohmann::json& published);

/// Those steps and the spec, unless the run was imported.
void write_instructions(const nlohmann::json& published, const std::filesystem::path& copy);

}  // namespace ndevm::analysis
