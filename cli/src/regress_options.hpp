#pragma once

#include "command.hpp"
#include "ndevm/experiments/detail/regress.hpp"

namespace ndevm::cli {

/// How a commit is built, and how its Google Benchmark executable or its command is measured.
void add_program_options(CLI::App& app, experiments::RegressRequest& request);

/// Throws InputError unless the arguments name a program or a command.
void require_program(const experiments::RegressRequest& request);

}  // namespace ndevm::cli
