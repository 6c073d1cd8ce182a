#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "ndevm/experiments/detail/commands.hpp"

namespace ndevm::experiments {

/// The machine and this build, with the keys of a manifest.
nlohmann::json about_this_process();

/// As the first kind that chooses one names it.
std::string vector_path_in_use();

}  // namespace ndevm::experiments
