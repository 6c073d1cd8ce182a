#pragma once

#include <string>

namespace ndevm {

/// What memory ran into, for a message: "the limit of 2048 MiB (ulimit -v)" or "the memory that is
/// free".
std::string memory_limit();

}  // namespace ndevm
