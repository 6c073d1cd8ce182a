#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_keeper(CLI::App& /*app*/) {
  return [] {
    experiments::serve_as_keeper();
    return Outcome{};
  };
}

// Hidden: only a worker starts it.
const CommandRegistration keeper_command({"keeper", "", "ndevm keeper", declare_keeper});

}  // namespace
}  // namespace ndevm::cli
