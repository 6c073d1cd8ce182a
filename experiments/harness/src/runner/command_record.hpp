// What a manifest says about a spec's outside programs, and when it is believed.
#pragma once

#include "spec/spec.hpp"

namespace ndevm::experiments {

/// Adds `command_folder` and `command_files`, if the spec has commands. Throws InputError for one
/// whose program is not there.
void record_commands(const Spec& spec, const Program& program, nlohmann::json& manifest);

/// Lets the commands of a manifest's spec run, if the user has allowed it.
void permit_commands(const CommandPermission& permission, const nlohmann::json& manifest,
                     Spec& spec);

/// Why a stored algorithm's command was not run, and how to allow it.
std::string refusal_of_command(const Algorithm& algorithm);

}  // namespace ndevm::experiments
