#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_merge(CLI::App& app) {
  struct Arguments {
    std::vector<std::string> shards;
    std::filesystem::path out;
    bool fresh = false;
  };
  auto given = std::make_shared<Arguments>();
  app.add_option("DIR", given->shards, "The run folder of every shard")->required();
  add_path_option(app, "--out", given->out, "The folder to write to")->required();
  app.add_flag("--fresh", given->fresh, "Discard the run that --out holds");
  return [given] {
    experiments::merge_runs({given->shards.begin(), given->shards.end()}, given->out, given->fresh);
    return reported_outcome(given->out);
  };
}

const CommandRegistration merge_command({"merge", "Join the shards of a run, and report on it",
                                         "ndevm merge sweep/shard-* --out sweep/merged",
                                         declare_merge});

}  // namespace
}  // namespace ndevm::cli
