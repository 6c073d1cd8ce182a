#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_pair(CLI::App& app) {
  struct Arguments {
    experiments::RunRequest request;
    experiments::Program base;
    experiments::Program changed;
  };
  auto given = std::make_shared<Arguments>();
  add_run_options(app, given->request);
  add_path_option(app, "--base", given->base.file, "The ndevm program to compare against")
      ->required()
      ->check(CLI::ExistingFile);
  add_path_option(app, "--new", given->changed.file, "The changed program; this one by default")
      ->check(CLI::ExistingFile);
  app.add_option("--base-env", given->base.environment, "NAME=VALUE for the base's workers")
      ->allow_extra_args(false);
  app.add_option("--new-env", given->changed.environment, "NAME=VALUE for the new one's workers")
      ->allow_extra_args(false);
  add_path_option(app, "--base-folder", given->base.command_folder,
                  "Where the base's outside programs start; the spec's folder by default")
      ->check(CLI::ExistingDirectory);
  add_path_option(app, "--new-folder", given->changed.command_folder, "The same for the new one")
      ->check(CLI::ExistingDirectory);
  return [given] {
    Outcome outcome =
        counted_outcome(given->request.out / "new",
                        experiments::run_paired(given->request, given->base, given->changed));
    // Whether a failure is new is for `ndevm compare` to say.
    outcome.finding = false;
    return outcome;
  };
}

const CommandRegistration pair_command(
    {"pair", "Measure two builds in alternation, into OUT/base and OUT/new",
     "ndevm pair regression --base old/build/ndevm --out both && ndevm compare both/base both/new",
     declare_pair});

}  // namespace
}  // namespace ndevm::cli
