// What the program's commands call, beyond the harness. Not part of the public API.
#pragma once

#include "ndevm/experiments/detail/commands.hpp"
#include "ndevm/shape.hpp"

namespace ndevm::experiments {

/// Of the request, only `spec`, `data` and the seed apply.
Shape generate_shape(const RunRequest& request, const std::string& workload, std::uint64_t index,
                     std::uint64_t operand, std::vector<std::string>& warnings);

/// The generators, the operations with their variants, and the bundled specs.
nlohmann::ordered_json catalogue();

}  // namespace ndevm::experiments
