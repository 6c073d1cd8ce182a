// The input of plain commands: the values of their placeholders, and the file that `prepare` wrote.
#pragma once

#include "commands/placeholders.hpp"
#include "kind.hpp"

namespace ndevm::experiments {

/// The swept parameters and {seed}.
Placeholders placeholders_of(const Workload& workload, std::uint64_t seed, std::uint64_t index);

/// Runs the workload's `prepare`, and throws InputError if that fails.
std::unique_ptr<Specimen> make_command_input(const Source& source, std::uint64_t index,
                                             Launcher& launcher);

}  // namespace ndevm::experiments
