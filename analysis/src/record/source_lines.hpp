// The source lines behind the addresses of a program, from its debug information.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "ndevm/analysis/call_tree.hpp"

namespace ndevm::analysis {

/// By address: the function that holds it, then each that is inlined there. Names are as the debug
/// information has them, shortened, and no frame is marked as a library's yet.
using SourceLines = std::map<std::uint64_t, std::vector<Frame>>;

/// `costs` has the instructions at each address that is wanted. An address is left out if it has no
/// line, or if addr2line is missing.
SourceLines source_lines(const std::string& object, const std::map<std::uint64_t, double>& costs);

}  // namespace ndevm::analysis
