// The line with which an outside program answers a call.
#pragma once

#include "ndevm/experiments/call.hpp"

namespace ndevm::experiments {

struct ProgramAnswer {
  std::uint64_t time_ns = 0;
  Facts facts;
  CounterValues counters;
};

/// Throws Unsupported if the line says so, and InputError if it is malformed.
ProgramAnswer parse_program_answer(std::string_view line);

}  // namespace ndevm::experiments
