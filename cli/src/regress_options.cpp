#include "regress_options.hpp"

#include "ndevm/support/error.hpp"
#include "run_options.hpp"

namespace ndevm::cli {

void add_program_options(CLI::App& app, experiments::RegressRequest& request) {
  app.add_option("--build", request.build, "The shell command that builds the program");
  CLI::Option* program =
      add_path_option(app, "--program", request.program, "The executable that the build leaves");
  CLI::Option* run =
      app.add_option("--run", request.run, "In place of --program, a shell command to measure")
          ->excludes(program);
  add_path_option(app, "--results", request.results,
                  "Read this file or folder after each call, as import would, rather than measure "
                  "the command; - for its standard output")
      ->needs(run);
  add_path_option(
      app, "-C,--directory", request.folder,
      "Where the commands run and their paths start from; the current folder by default")
      ->check(CLI::ExistingDirectory);
  app.add_flag("--trust-builds", request.trust_builds,
               "Do not check that each commit is built alike, from its own files alone");
  app.add_option("--measures", request.selection.measures,
                 "Some of time,instructions; resident_memory with --run, memory for a spec")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option("--repetitions", request.selection.repetitions, "How often each side is timed")
      ->transform(whole_number(1, 10'000));
  app.add_option("--filter", request.filter,
                 "Only the benchmarks that match this regular expression")
      ->excludes(run);
  app.add_flag("--cpu-time", request.import.cpu_time, "Take CPU time rather than real time");
  app.add_option("--size", request.import.size, "The parameter that is the size, as for import");
  app.add_option("--counter", request.import.counters, "A counter to gate, as for import")
      ->allow_extra_args(false);
  app.add_option("--name", request.import.name, "The run's name in a history, as for import");
  app.add_option("--machine", request.import.machine, "This machine's name there, as for import");
  app.add_option("--timeout", request.timeout_seconds,
                 "Seconds that one call of a benchmark or of the command may take")
      ->transform(whole_number(1, 1'000'000))
      ->capture_default_str();
}

void require_program(const experiments::RegressRequest& request) {
  if (request.program.empty() && request.run.empty())
    throw InputError(
        "give --program for an executable that --build leaves, or --run for a command");
}

}  // namespace ndevm::cli
