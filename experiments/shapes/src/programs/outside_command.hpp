// The keys of an algorithm that make it an outside program. docs/programs.md is the reference.
#pragma once

#include "ndevm/support/field.hpp"

namespace ndevm::experiments {

enum class InputForm { vertices, boxes, mask, grid };

struct OutsideCommand {
  /// The program, and then its arguments.
  std::vector<std::string> words;
  /// None for the form that the operation starts from.
  std::optional<InputForm> input;
  /// Unmeasured calls, each time that the program starts and for each dimension.
  std::uint64_t warm_up = 1;
};

/// None for an entry of `algorithms` that has no `command`.
std::optional<OutsideCommand> parse_command(const Field& entry);
void add_command_keys(const OutsideCommand& command, nlohmann::json& entry);

}  // namespace ndevm::experiments
