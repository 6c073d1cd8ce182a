#pragma once

#include "ndevm/support/process.hpp"

namespace ndevm {

/// Follows `program`, which asked this thread to trace it, and all that it starts. Returns when it
/// has ended, and leaves its status to be collected.
void trace_files(pid_t program, const FileListener& listener);

}  // namespace ndevm
