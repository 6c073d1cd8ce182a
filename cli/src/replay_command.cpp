#include <fmt/format.h>

#include "ndevm/support/error.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Action declare_replay(CLI::App& app) {
  auto request = std::make_shared<experiments::ReplayRequest>();
  request->data = ".";
  add_path_option(app, "DIR", request->folder, "A run folder")->required();
  app.add_option("--workload", request->workload, "The sample's workload")->required();
  app.add_option("--index", request->index, "Its index")->required()->transform(whole_number(0));
  app.add_option("--label", request->label, "Its label")->required();
  add_data_option(app, request->data);
  add_command_options(app, request->commands);
  app.add_flag("--in-process", request->in_process, "Call the variant once, here, for a debugger");
  app.add_option("--loop", request->least_calls, "Call it this many times, here, for a profiler")
      ->transform(whole_number(1));
  app.add_option("--seconds", request->least_seconds, "Keep calling it, here, for this long")
      ->check(CLI::Range(0.0, 1e6));
  return [request] {
    const nlohmann::ordered_json sample = experiments::replay_case(*request);
    const std::string status = sample.at("status");
    const std::string detail = sample.value("message", "digest " + sample.value("digest", ""));
    if (status == "skipped") throw InputError("skipped: " + detail);
    return Outcome{sample, fmt::format("{}: {}", status, detail), status != "ok"};
  };
}

const CommandRegistration replay_command(
    {"replay", "Run one sample of a stored run again, leaving the folder as it is",
     "ndevm replay results/latest --workload 3d --index 7 --label boundary/fast", declare_replay});

}  // namespace
}  // namespace ndevm::cli
