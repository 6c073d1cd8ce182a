#include <fmt/format.h>

#include <iostream>
#include <memory>

#include "command.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/experiments/detail/fill.hpp"
#include "ndevm/support/files.hpp"
#include "regress_options.hpp"
#include "threshold_option.hpp"

namespace ndevm::cli {
namespace {

struct HistoryArguments {
  std::string history = "results/history.jsonl";

  std::string run;
  std::string commit;
  bool force = false;

  std::string range;
  experiments::RegressRequest request;

  std::string page;
  analysis::HistoryOptions options;
};

Outcome with_history_warnings(Outcome outcome, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) std::cerr << "ndevm: warning: " << warning << '\n';
  outcome.json["warnings"] = warnings;
  return outcome;
}

Outcome history_outcome(const analysis::HistoryOutcome& done) {
  return with_history_warnings({nlohmann::ordered_json::parse(done.json), done.text},
                               done.warnings);
}

Outcome fill_range(const HistoryArguments& given) {
  require_program(given.request);
  const auto done = experiments::fill_history(given.request, given.range, given.history);
  Outcome outcome{
      .json = {{"history", given.history},
               {"added", done.added},
               {"skipped", done.skipped},
               {"failed", nlohmann::ordered_json::array()}},
      .text = fmt::format("Commits in {}: {} added, {} there already, {} failed.\n", given.history,
                          done.added.size(), done.skipped.size(), done.failed.size()),
      .finding = !done.failed.empty()};
  for (const auto& [commit, reason] : done.failed) {
    outcome.json["failed"].push_back({{"commit", commit}, {"reason", reason}});
    outcome.text += "  " + reason + '\n';
  }
  return with_history_warnings(std::move(outcome), done.warnings);
}

Action declare_history(CLI::App& app) {
  auto given = std::make_shared<HistoryArguments>();
  app.require_subcommand(1);
  CLI::App* add = app.add_subcommand("add", "Keep a run's summary, by commit and machine");
  add->footer("Example:\n  ndevm history add results/latest");
  add->add_option("DIR", given->run, "A run folder")->required();
  add->add_option("--commit", given->commit,
                  "File it under this name instead of the manifest's commit");
  add->add_flag("--force", given->force,
                "Keep even a shard, an unfinished run, or less than the entry that it replaces");

  CLI::App* fill = app.add_subcommand("fill", "Measure the past commits that the history lacks");
  fill->footer("Example:\n  ndevm history fill v1.0..main --build 'make bench' --program bench");
  fill->add_option("RANGE", given->range, "As git takes it, such as v1.0..main")->required();
  add_program_options(*fill, given->request);

  CLI::App* report =
      app.add_subcommand("report", "Draw each case over time, and name each step's commit");
  report->footer("Example:\n  ndevm history report -o history.html");
  report->add_option("-o,--out", given->page, "The page (default: the history's name with .html)");
  report->add_option("--case", given->options.cases, "Only the cases whose name holds this text");
  add_measure_thresholds(*report, given->options.thresholds);

  for (CLI::App* child : {add, fill, report}) {
    child->add_option("--history", given->history, "The history file")->capture_default_str();
  }
  return [given, add, fill] {
    if (fill->parsed()) return fill_range(*given);
    if (add->parsed()) {
      const auto partial = given->force ? analysis::PartialRun::keep : analysis::PartialRun::refuse;
      return history_outcome(
          analysis::add_to_history(given->history, given->run, given->commit, partial));
    }
    if (given->page.empty()) {
      given->page = std::filesystem::path(given->history).replace_extension(".html");
    }
    check_named_file(given->page);
    return history_outcome(
        analysis::write_history_page(given->history, given->page, given->options));
  };
}

const CommandRegistration history_command(
    {"history", "Keep runs by commit, and draw them over time",
     "ndevm history add results/latest && ndevm history report", declare_history});

}  // namespace
}  // namespace ndevm::cli
