#include "gate_options.hpp"
#include "ndevm/experiments/detail/regress.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

void add_program_options(CLI::App& app, experiments::RegressRequest& request) {
  experiments::Selection& selection = request.selection;
  app.add_option("--measures", selection.measures,
                 "Some of time,instructions and, with --spec, memory")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option("--repetitions", selection.repetitions, "How often each side is timed")
      ->transform(whole_number(1, 10'000));
  CLI::Option* spec = add_path_option(
      app, "--spec", request.spec,
      "What ndevm programs are measured on. Without it, they are Google Benchmark executables");
  app.add_option("--seed", selection.seed, "In place of the spec's")->transform(whole_number(0));
  add_data_option(app, request.data);
  add_narrowing_options(app, selection);
  for (const char* name : {"--seed", "--data", "--samples", "--workload", "--variant"})
    app.get_option(name)->needs(spec);
  app.add_option("--filter", request.filter,
                 "Only the benchmarks that match this regular expression")
      ->excludes(spec);
  app.add_flag("--cpu-time", request.cpu_time, "Take benchmarks' CPU time rather than real time")
      ->excludes(spec);
  app.add_option("--timeout", request.timeout_seconds,
                 "Seconds that one run of a benchmark may take")
      ->transform(whole_number(1, 1'000'000))
      ->capture_default_str()
      ->excludes(spec);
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
  app.add_option("--build", request.build, "The shell command that builds the program")->required();
  add_path_option(app, "--program", request.program, "Where the command leaves it")->required();
  add_path_option(app, "--out", request.out, "The folder for compare.md and the two runs")
      ->required()
      ->take_last();
  add_path_option(app, "-C,--directory", request.folder,
                  "Where the command runs and --program starts from; the current folder by default")
      ->check(CLI::ExistingDirectory);
  app.add_flag("--bisect", request.bisect, "If the gate fails, find the first bad commit");
  add_program_options(app, request);
  add_gate_options(app, given->gate);
  return [given, &app] {
    given->request.gate = given->gate.options;
    return gate_outcome(app, given->gate, experiments::regress(given->request));
  };
}

const CommandRegistration regress_command(
    {"regress", "Gate the working tree of any git repository against another commit",
     "ndevm regress main --build 'make bench' --program bench --out verdict --bisect",
     declare_regress});

}  // namespace
}  // namespace ndevm::cli
