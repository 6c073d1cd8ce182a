// The keeper stands between a worker and an outside program. It adopts whatever the program starts,
// and it outlasts a worker that is killed, so it can always end them all. It is this executable
// again, and speaks one JSON object a line on its control socket:
//
//   worker: {"command": [...], "folder": ..., "memory_mb": ...}
//   keeper: {"scratch": a folder of the program's own}, or {"error": why it cannot start}
//   keeper: {"status": as waitpid gives it, "out_of_memory": ...}      once no process is left
//
// When the worker hangs up or dies, the keeper kills the processes and removes the folder.
#pragma once

namespace ndevm::experiments {

/// The descriptors that a keeper is started with.
enum KeeperDescriptor : int {
  keeper_control = 3,
  program_input,
  program_output,
  program_errors,
  keeper_descriptors_end
};

}  // namespace ndevm::experiments
