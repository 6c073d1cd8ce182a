#include "ndevm/experiments/detail/regress.hpp"

#include <fmt/format.h>

#include "ndevm/analysis/verdict_files.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "regress/bisection.hpp"
#include "regress/measurement.hpp"
#include "regress/verdict_folder.hpp"

namespace ndevm::experiments {
namespace {

/// In Markdown they are a block of code, where a commit's subject stays text.
void add_notes(const std::vector<std::string>& notes, analysis::GateOutcome& outcome) {
  std::string block;
  for (std::string note : notes) {
    std::ranges::replace_if(
        note, [](unsigned char letter) { return letter < ' '; }, ' ');
    outcome.text += note + '\n';
    block += "    " + note + '\n';
  }
  if (!block.empty()) outcome.markdown.insert(outcome.markdown.find('\n') + 1, '\n' + block);
}

void add_bisection(const Bisection& found, nlohmann::ordered_json& json) {
  const bool is_named = found.suspects.size() == 1 && !found.suspects[0].empty();
  json["first_bad_commit"] = is_named ? nlohmann::ordered_json(found.suspects[0]) : nullptr;
  json["suspects"] = json["skipped"] = nlohmann::ordered_json::array();
  for (const std::string& commit : found.suspects)
    json["suspects"].push_back(commit.empty() ? "working tree" : commit);
  for (const auto& [commit, reason] : found.skipped)
    json["skipped"].push_back({{"commit", commit}, {"reason", reason}});
}

/// A build folder keeps its settings, and the base starts without them: against an unoptimised
/// base, any change passes. In a new folder, only the change itself can have made them differ.
std::vector<std::string> check_settings(const CmakeSettings& base, const CmakeSettings& changed,
                                        bool may_be_stale) {
  std::vector<std::string> notes = changed.differences_from(base);
  if (may_be_stale && !notes.empty()) {
    throw InputError(
        fmt::format("{}: {}, which is built from nothing; put the setting in --build, build in a "
                    "new folder, or give --trust-builds if this is meant",
                    changed.file().string(), notes[0]));
  }
  for (std::string& note : notes) note += '.';
  return notes;
}

std::vector<std::string> notes_on_sides(const Revision& base, const Revision& changed) {
  std::vector<std::string> notes;
  for (const std::string& variable : base.program.environment) {
    notes.push_back(
        fmt::format("{} leads into the base's own checkout, in place of the working tree.",
                    variable.substr(0, variable.find('='))));
  }
  if (base.has_commands && base.command_folder.empty())
    notes.emplace_back("The spec is outside the repository, so both sides run the same commands.");
  if (const auto unused = base.footprint.unused_changes(changed.footprint); !unused.empty()) {
    notes.push_back(fmt::format("The build and the program were not seen to use what changed: {}.",
                                first_few(unused)));
  }
  return notes;
}

analysis::GateOutcome gate_repository(const RegressRequest& request) {
  const Repository repository(request.folder);
  const std::string commit =
      request.ref.empty() ? repository.default_base() : repository.commit_named(request.ref);
  const Builder builder(repository, request);
  check_measures(request);
  if (!request.gate.accept_file.empty()) read_json_file(request.gate.accept_file);
  const VerdictFolder out(request.out);

  const bool was_configured = !builder.settings_in(repository.top()).file().empty();
  const Revision changed = builder.working_tree();
  const Revision base = builder.at(commit);
  base.footprint.require_apart_from(changed.footprint);
  std::vector<std::string> notes =
      check_settings(builder.settings_in(base.top), builder.settings_in(changed.top),
                     was_configured && !request.trust_builds);
  const Pairing pairing{base, changed, request.out};
  std::ranges::move(measure_pairing(request, pairing), std::back_inserter(notes));
  std::ranges::move(notes_on_sides(base, changed), std::back_inserter(notes));

  if (!builder.watches() && !request.trust_builds) {
    notes.emplace_back(
        "This system refuses ptrace, so only the program and the paths that the "
        "commands name were checked for files that both sides share.");
  }

  analysis::GateOptions options = request.gate;
  options.replay_program = changed.program.words[0];
  analysis::GateOutcome outcome =
      analysis::compare_runs(request.out / side_folders[0], request.out / side_folders[1], options);
  add_notes(notes, outcome);
  outcome.text.insert(0, analysis::write_verdict_files(request.out, outcome));
  auto json = nlohmann::ordered_json::parse(outcome.json);
  json["base_commit"] = base.commit;
  json["commit"] = changed.commit;
  if (request.bisect) {
    const Bisection found = outcome.exit_status == 1 ? bisect(request, repository, builder, pairing,
                                                              judge_pairing(request, pairing))
                                                     : Bisection();
    add_bisection(found, json);
    add_notes(found.notes, outcome);
    notes.insert(notes.end(), found.notes.begin(), found.notes.end());
    analysis::write_verdict_files(request.out, outcome);
  }
  json["notes"] = notes;
  outcome.json = json_text(json);
  return outcome;
}

}  // namespace

analysis::GateOutcome regress(const RegressRequest& request) {
  analysis::GateOutcome outcome;
  run_interruptibly([&] { outcome = gate_repository(request); });
  return outcome;
}

}  // namespace ndevm::experiments
