// What `compare` and `regress` share.
#pragma once

#include "command.hpp"
#include "ndevm/analysis/gate.hpp"

namespace ndevm::cli {

struct GateArguments {
  analysis::GateOptions options;
  std::string markdown;
};

void add_gate_options(CLI::App& app, GateArguments& given);

/// Writes the Markdown that was asked for.
Outcome gate_outcome(const GateArguments& given, const analysis::GateOutcome& gate);

}  // namespace ndevm::cli
