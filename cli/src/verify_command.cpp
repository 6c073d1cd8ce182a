#include <fmt/format.h>

#include "ndevm/support/error.hpp"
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

Action declare_verify(CLI::App& app) {
  struct Arguments {
    std::filesystem::path folder;
    std::filesystem::path data = ".";
    experiments::Selection selection;
    experiments::CommandPermission commands;
  };
  auto given = std::make_shared<Arguments>();
  add_path_option(app, "DIR", given->folder, "A run folder")->required();
  add_data_option(app, given->data);
  add_narrowing_options(app, given->selection);
  add_command_options(app, given->commands);
  return [given] {
    const auto result =
        experiments::verify_run(given->folder, given->data, given->selection, given->commands);
    if (result.matched + result.mismatched == 0) {
      throw InputError(given->folder.string() + ": no sample could be checked; " +
                       (result.refusals.empty() ? "does it need --data?" : result.refusals[0]));
    }
    return verification_outcome(result);
  };
}

const CommandRegistration verify_command(
    {"verify", "Compute a stored run's inputs and results again, and check their digests",
     "ndevm verify results/latest --samples 100", declare_verify});

}  // namespace
}  // namespace ndevm::cli
