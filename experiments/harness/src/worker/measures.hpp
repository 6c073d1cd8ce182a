// The measures of one call. Those that run it do so once, and leave its result in the Call.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ndevm/analysis/profile.hpp"
#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

/// Names the file that Callgrind writes to. It is set for a worker under Valgrind, and only there.
inline constexpr const char* counts_file_variable = "NDEVM_COUNTS_FILE";

std::uint64_t time_ns(Call& call);
/// The median time of a call that does nothing.
std::uint64_t timer_floor_ns();

/// Only under Callgrind. Throws InputError if that counted nothing.
analysis::Profile count_instructions(Call& call);

/// The most bytes that the call held at once, its result included.
std::uint64_t peak_bytes(Call& call);

/// What the variant counts, without a measured call. Throws InputError, naming `label`, for a name
/// that a counter cannot have.
CounterValues counters_of(Call& call, const std::string& label);

/// Those of "time", "instructions" and "memory" that this build can take.
std::vector<std::string> available_measures();

}  // namespace ndevm::experiments
