#include <iostream>
#include <memory>

#include "command.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/files.hpp"
#include "threshold_option.hpp"

namespace ndevm::cli {
namespace {

Action declare_history(CLI::App& app) {
  struct Arguments {
    std::string history = "results/history.jsonl";
    std::string run;
    std::string commit;
    std::string page;
    bool force = false;
    analysis::HistoryOptions options;
  };
  auto given = std::make_shared<Arguments>();
  app.require_subcommand(1);
  CLI::App* add = app.add_subcommand("add", "Keep a run's summary, by commit and machine");
  add->footer("Example:\n  ndevm history add results/latest");
  add->add_option("DIR", given->run, "A run folder")->required();
  add->add_option("--commit", given->commit,
                  "File it under this name instead of the manifest's commit");
  add->add_flag("--force", given->force,
                "Keep even a shard, an unfinished run, or less than the entry that it replaces");
  CLI::App* report =
      app.add_subcommand("report", "Draw each case over time, and name each step's commit");
  report->footer("Example:\n  ndevm history report -o history.html");
  report->add_option("-o,--out", given->page, "The page (default: the history's name with .html)");
  report->add_option("--case", given->options.cases, "Only the cases whose name holds this text");
  add_measure_thresholds(*report, given->options.thresholds);
  for (CLI::App* child : {add, report}) {
    child->add_option("--history", given->history, "The history file")->capture_default_str();
  }
  return [given, add] {
    if (given->page.empty()) {
      given->page = std::filesystem::path(given->history).replace_extension(".html");
    }
    if (!add->parsed()) check_named_file(given->page);
    const auto partial = given->force ? analysis::PartialRun::keep : analysis::PartialRun::refuse;
    const analysis::HistoryOutcome outcome =
        add->parsed() ? analysis::add_to_history(given->history, given->run, given->commit, partial)
                      : analysis::write_history_page(given->history, given->page, given->options);
    for (const std::string& warning : outcome.warnings) std::cerr << "ndevm: " << warning << '\n';
    auto json = nlohmann::ordered_json::parse(outcome.json);
    json["warnings"] = outcome.warnings;
    return Outcome{json, outcome.text};
  };
}

const CommandRegistration history_command(
    {"history", "Keep runs by commit, and draw them over time",
     "ndevm history add results/latest && ndevm history report", declare_history});

}  // namespace
}  // namespace ndevm::cli
