// What the commands that run experiments share.
#pragma once

#include "command.hpp"
#include "ndevm/experiments/detail/commands.hpp"

namespace ndevm::cli {

/// CLI11 would wrap "-1" around, and read "010" as octal.
CLI::Validator whole_number(std::uint64_t least, std::uint64_t most = UINT64_MAX);

CLI::Option* add_path_option(CLI::App& app, const std::string& name, std::filesystem::path& path,
                             const std::string& description);
void add_data_option(CLI::App& app, std::filesystem::path& data);
/// --allow-commands and --command-folder, for what reads a stored run's spec.
void add_command_options(CLI::App& app, experiments::CommandPermission& commands);
void add_spec_and_seed(CLI::App& app, experiments::RunRequest& request);
/// --samples, --workload and --variant.
void add_narrowing_options(CLI::App& app, experiments::Selection& selection);
/// All of the above, and the rest of what `run` and `pair` have in common.
void add_run_options(CLI::App& app, experiments::RunRequest& request);

[[noreturn]] void fail_as_all_skipped(const std::filesystem::path& folder);

/// To its JSON. They have been printed already.
void add_warnings(const std::vector<std::string>& warnings, Outcome& outcome);

/// Writes the folder's report, and gives what `ndevm report` would print.
Outcome reported_outcome(const std::filesystem::path& folder);
Outcome counted_outcome(const std::filesystem::path& folder, const experiments::RunCounts& counts);

}  // namespace ndevm::cli
