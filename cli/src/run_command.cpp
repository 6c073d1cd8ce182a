#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_run(CLI::App& app) {
  struct Arguments {
    experiments::RunRequest request;
    std::string shard = "0/1";
    bool no_report = false;
    bool print_cpus = false;
  };
  auto given = std::make_shared<Arguments>();
  add_run_options(app, given->request);
  app.add_option("--jobs", given->request.jobs, "Workers at once; their times share the machine")
      ->transform(whole_number(1, 1024));
  app.add_option("--shard", given->shard, "Only part I of K, counted from 0")->type_name("I/K");
  app.add_flag("--no-report", given->no_report, "Leave the report to `ndevm report` or `merge`");
  app.add_flag("--print-cpus", given->print_cpus, "Only print how many CPUs the run needs");
  return [given] {
    experiments::RunRequest& request = given->request;
    request.shard = experiments::Shard::parse(given->shard);
    if (given->print_cpus) {
      const int cpus = experiments::cpus_needed(request);
      return Outcome{{{"cpus", cpus}}, std::to_string(cpus)};
    }
    const experiments::RunCounts counts = experiments::run_experiment(request);
    // With more shards than inputs, a shard may rightly be empty, or hold only absent files.
    if (request.shard.count > 1 && counts.samples == counts.skipped) {
      return counted_outcome(request.out, counts);
    }
    if (counts.samples == counts.skipped && given->no_report) fail_as_all_skipped(request.out);
    if (given->no_report) return counted_outcome(request.out, counts);
    Outcome outcome = reported_outcome(request.out);
    add_warnings(counts.warnings, outcome);
    return outcome;
  };
}

const CommandRegistration run_command(
    {"run", "Run or resume an experiment, and report on it",
     "ndevm run paper --out results/quick --samples 100 --workload 3d", declare_run});

}  // namespace
}  // namespace ndevm::cli
