#pragma once

#include <nlohmann/json_fwd.hpp>

namespace ndevm::experiments {

/// This build and this machine, under the keys that a manifest uses.
nlohmann::json about_this_process();

}  // namespace ndevm::experiments
