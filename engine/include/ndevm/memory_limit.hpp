// How much memory this process may use. The engine refuses a result that would not fit in it.
//
//   tightest_memory_limit().bytes > 0;  // true
#pragma once

#include <cstdint>
#include <string>

namespace ndevm {

struct MemoryLimit {
  std::uint64_t bytes = 0;
  /// What sets it: "the machine's memory", "ulimit -v", "ulimit -d" or "the control group".
  const char* source = "";

  /// For a message, as in "the limit of 2048 MiB (ulimit -v)".
  [[nodiscard]] std::string to_string() const;
};

/// The least of those four. A control group, of version 1 or 2, is bound by its own limit and by
/// that of every group above it: Slurm limits the job, and runs the process two levels below.
MemoryLimit tightest_memory_limit();

}  // namespace ndevm
