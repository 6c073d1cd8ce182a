#include "run_options.hpp"

#include <fmt/format.h>

#include <iostream>

#include "ndevm/analysis/report.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/number.hpp"

namespace ndevm::cli {

void fail_as_all_skipped(const std::filesystem::path& folder) {
  throw InputError(folder.string() +
                   ": every sample was skipped; samples.jsonl says why. Files are looked for in "
                   "the folder given by --data.");
}

CLI::Validator whole_number(std::uint64_t least, std::uint64_t most) {
  return {[=](std::string& text) {
            const auto value = parse_number<std::uint64_t>(text);
            if (!value || *value < least || *value > most) {
              return fmt::format("{} is not a whole number from {} to {}", text, least, most);
            }
            text = std::to_string(*value);
            return std::string();
          },
          ""};
}

CLI::Option* add_path_option(CLI::App& app, const std::string& name, std::filesystem::path& path,
                             const std::string& description) {
  return app.add_option_function<std::string>(
      name, [&path](const std::string& text) { path = text; }, description);
}

void add_data_option(CLI::App& app, std::filesystem::path& data) {
  add_path_option(app, "--data", data, "The folder with the files of a `files` workload");
}

void add_command_options(CLI::App& app, experiments::CommandPermission& commands) {
  CLI::Option* allow = app.add_flag("--allow-commands", commands.is_given,
                                    "Run the outside programs that the manifest names");
  add_path_option(app, "--command-folder", commands.folder,
                  "Where they start, if the spec's folder has moved")
      ->needs(allow);
}

void add_spec_and_seed(CLI::App& app, experiments::RunRequest& request) {
  add_path_option(app, "SPEC", request.spec, "A spec file, or the name of a bundled one")
      ->required();
  app.add_option("--seed", request.selection.seed, "In place of the spec's")
      ->transform(whole_number(0));
  add_data_option(app, request.data);
}

void add_narrowing_options(CLI::App& app, experiments::Selection& selection) {
  app.add_option("--samples", selection.samples, "Caps every sample count")
      ->transform(whole_number(1));
  app.add_option("--workload", selection.workloads, "Only this workload; may be repeated")
      ->allow_extra_args(false);
  app.add_option("--variant", selection.variants, "Only this variant or label; may be repeated")
      ->allow_extra_args(false);
}

void add_run_options(CLI::App& app, experiments::RunRequest& request) {
  add_spec_and_seed(app, request);
  add_path_option(app, "--out", request.out, "The folder to write to")->required();
  add_narrowing_options(app, request.selection);
  app.add_flag("--full", request.selection.full,
               "Run every algorithm on all of a workload's inputs");
  app.add_option("--repetitions", request.selection.repetitions, "In place of the spec's")
      ->transform(whole_number(1, 10'000));
  app.add_option("--measures", request.selection.measures,
                 "In place of the spec's: some of time,instructions,memory")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("--fresh", request.fresh, "Discard the run that --out holds");
}

void add_warnings(const std::vector<std::string>& warnings, Outcome& outcome) {
  outcome.json.emplace("warnings", nlohmann::ordered_json::array());
  for (const std::string& warning : warnings) outcome.json["warnings"].push_back(warning);
}

Outcome reported_outcome(const std::filesystem::path& folder) {
  const analysis::ReportOutcome report = analysis::write_report(folder);
  for (const std::string& warning : report.warnings) std::cerr << "ndevm: " << warning << '\n';
  if (report.all_skipped) fail_as_all_skipped(folder);
  return {nlohmann::ordered_json::parse(report.summary_json), report.text,
          report.exit_status() == 1};
}

Outcome counted_outcome(const std::filesystem::path& folder, const experiments::RunCounts& counts) {
  Outcome outcome{{{"folder", folder.string()},
                   {"samples", counts.samples},
                   {"failed", counts.failed},
                   {"skipped", counts.skipped}},
                  fmt::format("{}: {} samples, {} failed, {} skipped", folder.string(),
                              counts.samples, counts.failed, counts.skipped),
                  counts.failed != 0};
  add_warnings(counts.warnings, outcome);
  return outcome;
}

}  // namespace ndevm::cli
