// A run's manifest: what was run, by which build, and where.
#pragma once

#include "runner/block.hpp"

namespace ndevm::experiments {

/// Asks the side's workers about themselves. Throws InputError if they lack one of the measures.
nlohmann::json make_manifest(const Spec& spec, const RunRequest& request, Side& side);

Spec spec_in_manifest(const nlohmann::json& manifest, const std::filesystem::path& folder);

/// A line for each place under `keys`, and each script, where the two differ; empty if none does.
std::string manifest_differences(const nlohmann::json& old, const nlohmann::json& current,
                                 const std::vector<std::string>& keys);

/// Adds what another part of the same run knows: its machines and its sharing of cores. Returns
/// the name under which the times of its machine stay apart from those of any other kind.
std::string absorb_manifest(nlohmann::json& manifest, const nlohmann::json& part);

}  // namespace ndevm::experiments
