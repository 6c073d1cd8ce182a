#include <memory>

#include "gate_options.hpp"
#include "ndevm/analysis/verdict_files.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_compare(CLI::App& app) {
  struct Arguments {
    std::string base;
    std::string candidate;
    std::filesystem::path out;
    GateArguments gate;
  };
  auto given = std::make_shared<Arguments>();
  app.add_option("BASE_DIR", given->base, "The run before the change")->required();
  app.add_option("NEW_DIR", given->candidate, "The run after it")->required();
  add_path_option(app, "--out", given->out,
                  "A folder for compare.md, and a regression's flame graphs and profiles");
  add_gate_options(app, given->gate);
  return [given] {
    const std::filesystem::path& out = given->out;
    if (!out.empty()) {
      analysis::check_verdict_files(out);
      analysis::remove_verdict_files(out);
    }
    analysis::GateOutcome outcome =
        analysis::compare_runs(given->base, given->candidate, given->gate.options);
    if (!out.empty()) outcome.text.insert(0, analysis::write_verdict_files(out, outcome));
    return gate_outcome(given->gate, outcome);
  };
}

const CommandRegistration compare_command(
    {"compare", "Judge a run against an earlier one, case by case",
     "ndevm compare results/base results/new --markdown verdict.md", declare_compare});

}  // namespace
}  // namespace ndevm::cli
