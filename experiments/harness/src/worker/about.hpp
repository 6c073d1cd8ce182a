#pragma once

#include <nlohmann/json_fwd.hpp>

namespace ndevm::experiments {

/// Both use the keys of a manifest.
nlohmann::json about_this_machine();
/// The machine and this build.
nlohmann::json about_this_process();

}  // namespace ndevm::experiments
