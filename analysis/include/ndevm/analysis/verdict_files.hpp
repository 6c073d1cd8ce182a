// What a gate leaves in its folder: compare.md, and for a regression blame.html and profiles/.
// Every function throws InputError, naming the file and the cause.
#pragma once

#include <filesystem>
#include <string>

#include "ndevm/analysis/gate.hpp"

namespace ndevm::analysis {

/// Refuses a folder in which one of those would replace a file that ndevm did not write. The first
/// releases left a summary without a mark, which the caller may vouch for.
void check_verdict_files(const std::filesystem::path& folder, bool owns_summary = false);

/// After that check, and before the work: an earlier verdict must not pass for one that fails.
void remove_verdict_files(const std::filesystem::path& folder);

/// Returns a line for the terminal that says where the flame graphs are; empty if there are none.
std::string write_verdict_files(const std::filesystem::path& folder, const GateOutcome& outcome);

}  // namespace ndevm::analysis
