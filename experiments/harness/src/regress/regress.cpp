#include "ndevm/experiments/detail/regress.hpp"

#include <fmt/format.h>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "regress/bisection.hpp"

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

/// An earlier verdict must not pass for this one, should this one fail.
void clear_earlier_verdict(const std::filesystem::path& out) {
  remove(out / "compare.md");
  for (const char* side : {"base", "new"}) {
    analysis::RunFolder(out / side).discard();
  }
}

/// A build folder keeps its settings, and the base starts without them: against an unoptimised
/// base, any change passes. In a new folder, only the change itself can have made them differ.
std::vector<std::string> check_settings(const CmakeSettings& base, const CmakeSettings& changed,
                                        bool was_configured) {
  std::vector<std::string> notes;
  for (const auto& [text, is_of_compiler] : changed.differences_from(base)) {
    if (is_of_compiler && was_configured) {
      throw InputError(
          fmt::format("{}: {}, which is built from nothing; put the setting in --build, or build "
                      "in a new folder",
                      changed.file().string(), text));
    }
    notes.push_back(fmt::format("Warning: {}.", text));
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
  clear_earlier_verdict(request.out);

  const bool was_configured = !builder.settings_in(repository.top()).file().empty();
  const Revision changed = builder.working_tree();
  const std::string before = read_file(changed.program.file);
  const Revision base = builder.at(commit);
  if (read_file(changed.program.file) != before) {
    throw InputError(fmt::format("building {} changed {}; --build must use relative paths",
                                 repository.title(commit), changed.program.file.string()));
  }
  std::vector<std::string> notes = check_settings(builder.settings_in(base.top),
                                                  builder.settings_in(changed.top), was_configured);
  const Pairing pairing{base, changed, request.out};
  std::ranges::move(measure_pairing(request, pairing), std::back_inserter(notes));
  if (request.build.find(repository.top().string()) != std::string::npos) {
    notes.push_back(fmt::format(
        "Warning: --build names {}, so the base may be built from the working tree's files.",
        repository.top().string()));
  }
  if (builder.shares_commands()) {
    notes.emplace_back(
        "Warning: the spec is outside the repository, so both sides run the same commands.");
  }
  for (const std::string& variable : base.program.environment) {
    notes.push_back(
        fmt::format("{} leads into the base's own checkout, in place of the working tree.",
                    variable.substr(0, variable.find('='))));
  }
  if (!builder.has_commands() && read_file(base.program.file) == before)
    notes.emplace_back("The two programs are the same, byte for byte.");

  analysis::GateOptions options = request.gate;
  options.replay_program = changed.program.file;
  analysis::GateOutcome outcome =
      analysis::compare_runs(request.out / "base", request.out / "new", options);
  add_notes(notes, outcome);
  write_file(request.out / "compare.md", outcome.markdown);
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
    write_file(request.out / "compare.md", outcome.markdown);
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
