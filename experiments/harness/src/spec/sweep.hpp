// A workload's `sweep`: the values that some of its generator's parameters take.
#pragma once

#include <map>

#include "ndevm/generators/generator.hpp"
#include "ndevm/support/field.hpp"

namespace ndevm::experiments {

/// The value of each swept parameter.
using SweepStep = std::map<std::string, double>;

/// Every combination of values. Parameters go by the alphabet, the last varying fastest, so the
/// order in which they were typed moves no shape.
std::vector<SweepStep> parse_sweep(const Field& field, const generators::GeneratorInfo& info);

/// A swept value as the generator reads it.
nlohmann::json parameter_value(const generators::GeneratorInfo& info, const std::string& name,
                               double value);

std::vector<std::string> parameter_names(const generators::GeneratorInfo& info);

}  // namespace ndevm::experiments
