#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_worker(CLI::App& /*app*/) {
  return [] {
    experiments::serve_as_worker();
    return Outcome{};
  };
}

// Hidden: only a runner starts it.
const CommandRegistration worker_command({"worker", "", R"(echo '{"about": true}' | ndevm worker)",
                                          declare_worker});

}  // namespace
}  // namespace ndevm::cli
