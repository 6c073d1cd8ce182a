#include <memory>

#include "gate_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_compare(CLI::App& app) {
  struct Arguments {
    std::string base;
    std::string candidate;
    GateArguments gate;
  };
  auto given = std::make_shared<Arguments>();
  app.add_option("BASE_DIR", given->base, "The run before the change")->required();
  app.add_option("NEW_DIR", given->candidate, "The run after it")->required();
  add_gate_options(app, given->gate);
  return [given, &app] {
    return gate_outcome(app, given->gate,
                        analysis::compare_runs(given->base, given->candidate, given->gate.options));
  };
}

const CommandRegistration compare_command(
    {"compare", "Judge a run against an earlier one, case by case",
     "ndevm compare results/base results/new --markdown verdict.md", declare_compare});

}  // namespace
}  // namespace ndevm::cli
