#include <cerrno>
#include <iostream>
#include <memory>

#include "command.hpp"
#include "ndevm/analysis/gate.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "threshold_option.hpp"

namespace ndevm::cli {
namespace {

Action declare_compare(CLI::App& app) {
  struct Arguments {
    std::string base;
    std::string candidate;
    std::string accept;
    std::string markdown;
    analysis::GateOptions options;
  };
  auto given = std::make_shared<Arguments>();
  analysis::GateOptions& options = given->options;
  app.add_option("BASE_DIR", given->base, "The run before the change")->required();
  app.add_option("NEW_DIR", given->candidate, "The run after it")->required();
  add_threshold_option(app, "--instructions-threshold", options.instructions_threshold,
                       "Least change in instructions or a counter that counts");
  add_threshold_option(app, "--memory-threshold", options.memory_threshold,
                       "The same for peak bytes");
  add_threshold_option(app, "--time-threshold", options.time_threshold, "The same for time");
  app.add_option("--growth-threshold", options.growth_threshold,
                 "Least rise in the exponent of instructions or a counter that counts")
      ->check(CLI::Range(0.0, 10.0))
      ->capture_default_str();
  app.add_option("--time-growth-threshold", options.time_growth_threshold, "The same for time")
      ->check(CLI::Range(0.0, 10.0))
      ->capture_default_str();
  app.add_option("--alpha", options.alpha,
                 "Chance that any interval on time misses, over all cases")
      ->check(CLI::Range(1e-6, 0.5))
      ->capture_default_str();
  app.add_flag("--gate-time", options.gate_unpaired_time,
               "Fail on time even if the runs were not paired");
  app.add_flag("--require-instructions", options.require_instructions,
               "Exit 2 unless every case's instructions could be compared");
  app.add_flag("--require-memory", options.require_memory, "The same for peak bytes");
  app.add_option("--accept", given->accept,
                 "A JSON file of intended changes, and of cases' own thresholds")
      ->take_last();
  app.add_option("--markdown", given->markdown,
                 "Also write Markdown for a pull request to this file")
      ->take_last();
  return [given, &app] {
    given->options.accept_file = given->accept;
    given->options.replay_program = program_invocation_name;
    const auto gate = analysis::compare_runs(given->base, given->candidate, given->options);
    if (!given->markdown.empty()) write_file(given->markdown, gate.markdown);
    if (gate.exit_status == 2) {
      // The cases say why each could not be compared.
      std::cout << (app.count("--json") > 0 ? gate.json : gate.text);
      throw InputError(gate.headline);
    }
    return Outcome{nlohmann::ordered_json::parse(gate.json), gate.text, gate.exit_status == 1};
  };
}

const CommandRegistration compare_command(
    {"compare", "Judge a run against an earlier one, case by case",
     "ndevm compare results/base results/new --markdown verdict.md", declare_compare});

}  // namespace
}  // namespace ndevm::cli
