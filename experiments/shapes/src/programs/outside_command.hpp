// The keys of an algorithm that make it an outside program. docs/extending.md is the reference.
#pragma once

#include "registry.hpp"
#include "subjects/outside_program.hpp"

namespace ndevm::experiments {

enum class InputForm { vertices, boxes, mask, grid };

/// Reads `command`, `input` and `warm_up`, if the entry has them.
void read_outside_keys(const Field& entry, Algorithm& algorithm);
/// None for the form that the operation starts from.
std::optional<InputForm> input_form_of(const Algorithm& algorithm);
/// The `options` in one spelling, with the defaults of those that change the result.
nlohmann::json options_in_full(const Algorithm& algorithm);

/// The algorithm's command, as `program` runs it. The arguments outlive it.
std::unique_ptr<Subject> outside_subject(const Algorithm& algorithm, Input& input,
                                         OutsideProgram& program);

}  // namespace ndevm::experiments
