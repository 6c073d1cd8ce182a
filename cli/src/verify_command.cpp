#include <fmt/format.h>

#include "ndevm/analysis/report.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

Outcome verification_outcome(const experiments::Verification& result) {
  std::string text;
  for (const std::string& problem : result.problems) text += problem + '\n';
  text += fmt::format("{} samples match and {} do not.\n", result.matched, result.mismatched);
  if (result.unchecked != 0) {
    text += fmt::format(
        "{} were not checked: they had failed or been skipped, or their file or "
        "variant is absent here.\n",
        result.unchecked);
  }
  for (const std::string& refusal : result.refusals) text += refusal + ".\n";
  if (result.missing != 0) {
    text += fmt::format("{} of the spec's samples are missing from the folder.\n", result.missing);
  }
  return {{{"matched", result.matched},
           {"mismatched", result.mismatched},
           {"unchecked", result.unchecked},
           {"missing", result.missing},
           {"problems", result.problems},
           {"refusals", result.refusals}},
          text,
          result.mismatched + result.missing != 0};
}

/// A published run keeps only some of its tables, so one that is absent is no fault.
void verify_tables(const std::filesystem::path& folder, Outcome& outcome) {
  std::size_t matched = 0;
  std::vector<std::string> changed;
  for (const auto& [name, content] : analysis::report_tables(folder)) {
    if (!exists(folder / name)) continue;
    if (read_file(folder / name) == content) {
      ++matched;
    } else {
      changed.push_back(name);
      outcome.text += name + " is not what the samples give.\n";
    }
  }
  if (matched + changed.size() == 0) {
    throw InputError(folder.string() + ": holds no table to check; leave out --tables");
  }
  outcome.text += fmt::format("{} table files match and {} do not.\n", matched, changed.size());
  outcome.json["tables_matched"] = matched;
  outcome.json["tables_changed"] = changed;
  outcome.finding = outcome.finding || !changed.empty();
}

Action declare_verify(CLI::App& app) {
  struct Arguments {
    std::filesystem::path folder;
    std::filesystem::path data = ".";
    experiments::Selection selection;
    experiments::CommandPermission commands;
    bool tables = false;
  };
  auto given = std::make_shared<Arguments>();
  add_path_option(app, "DIR", given->folder, "A run folder")->required();
  add_data_option(app, given->data);
  add_narrowing_options(app, given->selection);
  add_command_options(app, given->commands);
  app.add_flag("--tables", given->tables,
               "Also make the tables again from the samples, and compare them");
  return [given] {
    const auto result =
        experiments::verify_run(given->folder, given->data, given->selection, given->commands);
    if (result.matched + result.mismatched == 0) {
      throw InputError(given->folder.string() + ": no sample could be checked; " +
                       (result.refusals.empty() ? "does it need --data?" : result.refusals[0]));
    }
    Outcome outcome = verification_outcome(result);
    if (given->tables) verify_tables(given->folder, outcome);
    if (!outcome.finding && !result.refusals.empty()) {
      outcome.failure = given->folder.string() +
                        ": some results could not be checked; supply what they need, or choose the "
                        "others with --workload or --variant";
    }
    return outcome;
  };
}

const CommandRegistration verify_command(
    {"verify", "Compute a stored run's inputs and results again, and check their digests",
     "ndevm verify results/latest --samples 100", declare_verify});

}  // namespace
}  // namespace ndevm::cli
