// The difference of two call trees, drawn as SVG, with callers above what they call.
#pragma once

#include <string>

#include "gate/call_changes.hpp"

namespace ndevm::analysis {

/// A box is as wide as the instructions that were added in and below it. Empty if none were.
std::string flame_graph_of_rise(const CallChanges& changes);

/// A box is as wide as its instructions on the side that has more, so that what vanished shows.
std::string flame_graph_of_all(const CallChanges& changes);

}  // namespace ndevm::analysis
