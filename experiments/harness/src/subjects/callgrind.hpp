// Running a program under Callgrind, and what a subject replies from its profile.
#pragma once

#include <string>
#include <vector>

#include "ndevm/analysis/profile.hpp"
#include "subjects/subject.hpp"

namespace ndevm::experiments {

/// Of the outer of the two caches.
inline constexpr std::size_t simulated_cache_bytes = 1 << 20;

/// The words that run `program` under Callgrind, with further `flags` for it.
std::vector<std::string> under_callgrind(const std::vector<std::string>& flags,
                                         const std::vector<std::string>& program);

/// The instructions, and the simulated measures that come with them, for one of so many `calls`.
Reply reply_of(const analysis::Profile& profile, std::uint64_t calls = 1);

}  // namespace ndevm::experiments
