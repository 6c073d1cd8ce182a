#include "gate_options.hpp"
#include "regress_options.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

void add_spec_options(CLI::App& app, experiments::RegressRequest& request) {
  CLI::Option* spec = add_path_option(
      app, "--spec", request.spec,
      "What --program is measured on, as an ndevm program. Without it, it is Google Benchmark's");
  app.add_option("--seed", request.selection.seed, "In place of the spec's")
      ->transform(whole_number(0));
  add_data_option(app, request.data);
  add_narrowing_options(app, request.selection);
  for (const char* name : {"--seed", "--data", "--samples", "--workload", "--variant"})
    app.get_option(name)->needs(spec);
  for (const char* name : {"--run", "--filter", "--cpu-time", "--size", "--counter", "--name",
                           "--machine", "--timeout"})
    app.get_option(name)->excludes(spec);
}

Action declare_regress(CLI::App& app) {
  struct Arguments {
    experiments::RegressRequest request;
    GateArguments gate;
  };
  auto given = std::make_shared<Arguments>();
  experiments::RegressRequest& request = given->request;
  app.add_option(
      "REF", request.ref,
      "The commit to compare against; by default where this branch left main, or HEAD^ on main");
  add_program_options(app, request);
  add_path_option(app, "--out", request.out, "The folder for compare.md and the two runs")
      ->required()
      ->take_last();
  app.add_flag("--bisect", request.bisect, "If the gate fails, find the first bad commit");
  add_spec_options(app, request);
  add_gate_options(app, given->gate);
  return [given] {
    if (given->request.spec.empty()) require_program(given->request);
    given->request.gate = given->gate.options;
    return gate_outcome(given->gate, experiments::regress(given->request));
  };
}

const CommandRegistration regress_command(
    {"regress", "Gate the working tree of any git repository against another commit",
     "ndevm regress main --build 'make bench' --program bench --out verdict --bisect",
     declare_regress});

}  // namespace
}  // namespace ndevm::cli
