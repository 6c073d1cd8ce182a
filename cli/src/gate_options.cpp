#include "gate_options.hpp"

#include <cerrno>

#include "ndevm/support/files.hpp"
#include "run_options.hpp"
#include "threshold_option.hpp"

namespace ndevm::cli {

void add_gate_options(CLI::App& app, GateArguments& given) {
  analysis::GateOptions& options = given.options;
  options.replay_program = program_invocation_name;
  add_measure_thresholds(app, options);
  add_threshold_option(
      app, "--layout-threshold", options.layout_threshold,
      "The same for the time of another tool's benchmark, if nothing shows a cause");
  add_threshold_option(app, "--drift-threshold", options.drift_threshold,
                       "The same for time, if the runs were not paired");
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
               "Judge time by --time-threshold even if the runs were not paired");
  app.add_flag("--require-instructions", options.require_instructions,
               "Exit 2 unless every case's instructions could be compared");
  app.add_flag("--require-memory", options.require_memory, "The same for peak bytes");
  add_path_option(app, "--accept", options.accept_file,
                  "A JSON file of intended changes, and of cases' own thresholds")
      ->take_last();
  app.add_option("--markdown", given.markdown,
                 "Also write Markdown for a pull request to this file")
      ->take_last();
}

Outcome gate_outcome(const GateArguments& given, const analysis::GateOutcome& gate) {
  if (!given.markdown.empty()) write_named_file(given.markdown, gate.markdown);
  return {nlohmann::ordered_json::parse(gate.json), gate.text, gate.exit_status == 1,
          gate.exit_status == 2 ? gate.headline : ""};
}

}  // namespace ndevm::cli
