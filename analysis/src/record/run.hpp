// A loaded run, with the helpers that only this module needs.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ndevm/analysis/run.hpp"

namespace ndevm::analysis {

/// The position of `value` in `list`, to which it is appended if it is new. For short lists.
std::size_t rank_in(std::vector<std::string>& list, const std::string& value);

/// The names of the workloads' main swept parameters, as in "count or extent", or else `otherwise`.
std::string sweep_title(const Run& run, const std::string& otherwise = "sweep");

/// FNV-1a. Histories store it, so it must not change.
std::uint64_t stable_hash(std::string_view text);

}  // namespace ndevm::analysis
