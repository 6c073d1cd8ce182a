// The measures of one call. Those that run it do so once, and leave its result in the Call.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "subjects/subject.hpp"
#include "worker/lost_time.hpp"

namespace ndevm::experiments {

/// Names the file that Callgrind writes to. It is set for a worker under Valgrind, and only there.
inline constexpr const char* counts_file_variable = "NDEVM_COUNTS_FILE";

/// With several `threads`, nothing is taken off the time.
CallTime time_call(Call& call, int threads = 1);
/// The median time of a call that does nothing.
std::uint64_t timer_floor_ns();

/// The most bytes that the call held at once, its result included.
std::uint64_t peak_bytes(Call& call);

/// What the variant counts, without a measured call. Throws InputError, naming `label`, for a name
/// that a counter cannot have.
CounterValues counters_of(Call& call, const std::string& label);

/// How a row of the table of measures is taken of a compiled variant.
struct CallMeasure {
  std::string name;
  Reply (*take)(Call& call);
  bool is_in_this_build;
  /// It is taken by a worker under Callgrind, after one other call.
  bool needs_valgrind = false;
};

/// All but time.
const std::vector<CallMeasure>& call_measures();
/// With time.
std::vector<std::string> names_of_call_measures();
bool needs_valgrind(const std::string& measure);

}  // namespace ndevm::experiments
