// A workload's `sweep`: the values that some of its parameters take.
#pragma once

#include <map>

#include "ndevm/support/field.hpp"
#include "ndevm/support/parameters.hpp"

namespace ndevm::experiments {

/// The value of each swept parameter.
using SweepStep = std::map<std::string, double>;

using SweepableParameters = std::map<std::string, ParameterKind>;

/// Every combination of values. Parameters go by the alphabet, the last varying fastest, so the
/// order in which they were typed moves no input.
std::vector<SweepStep> parse_sweep(const Field& field, const SweepableParameters& parameters);

std::vector<std::string> names_in(const SweepableParameters& parameters);

}  // namespace ndevm::experiments
