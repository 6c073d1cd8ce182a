#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace ndevm::experiments {

/// Both use the keys of a manifest.
nlohmann::json about_this_machine();
/// The machine and this build.
nlohmann::json about_this_process();

/// As the first kind that chooses one names it.
std::string vector_path_in_use();

}  // namespace ndevm::experiments
