// The names in a run folder, for the few files that together own it.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace ndevm::analysis {

inline constexpr const char* kManifestFile = "manifest.json";
inline constexpr const char* kSamplesFile = "samples.jsonl";
inline constexpr const char* kPublishedSamplesFile = "samples.jsonl.gz";
/// Of a published run: its spec, its sources and how to use them.
inline constexpr const char* kRepeatFolder = "repeat";

/// Every whole line of the samples, without its end. An InputError from `visit` gets the file and
/// the line put before it.
void read_sample_lines(const std::filesystem::path& folder,
                       const std::function<void(std::string_view)>& visit);

/// The same. Returns a digest of the lines that does not depend on their order.
std::string digest_sample_lines(const std::filesystem::path& folder,
                                const std::function<void(std::string_view)>& visit = {});

void create_folder(const std::filesystem::path& folder);

}  // namespace ndevm::analysis
