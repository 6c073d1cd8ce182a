// What Callgrind records, which is who called whom, and the tree of call paths that it implies.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "ndevm/analysis/call_tree.hpp"

namespace ndevm::analysis {

struct CallGraph {
  struct Call {
    std::size_t callee = 0;
    std::uint64_t address = 0;
    double instructions = 0;  ///< All that the callee did for this call.
  };
  struct Function {
    std::string_view object;  ///< The program or the shared library.
    std::string_view name;
    /// Its own instructions by address, which is 0 where the file gives none.
    std::vector<std::pair<std::uint64_t, double>> own;
    std::vector<Call> calls;
  };
  std::vector<Function> functions;
};

/// A function's instructions are shared among the paths to it, in proportion to what their calls
/// cost. Of a library, only the functions that a user would know by name are kept.
CallTree unfold(const CallGraph& graph);

}  // namespace ndevm::analysis
