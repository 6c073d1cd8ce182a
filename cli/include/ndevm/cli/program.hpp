#pragma once

namespace ndevm {

/// The whole ndevm program, with whatever variants are linked beside it. Returns the exit status:
/// 0 for success, 1 for a finding, 2 for bad usage or input.
int run_program(int argc, char** argv);

}  // namespace ndevm
