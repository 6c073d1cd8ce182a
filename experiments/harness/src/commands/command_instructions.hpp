// Counting the instructions of a command, and of every process that it starts.
#pragma once

#include "ndevm/support/run_to_end.hpp"
#include "subjects/subject.hpp"

namespace ndevm::experiments {

/// Runs it once under Callgrind. The reply is `uncounted` if that does not work.
Reply count_command_instructions(Invocation invocation, const Supervision& supervision);

}  // namespace ndevm::experiments
