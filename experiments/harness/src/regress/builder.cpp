#include "regress/builder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "ndevm/support/error.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/json.hpp"

namespace ndevm::experiments {
namespace {

/// The spec may name operations that only the user's program knows, so it is not parsed here.
std::vector<std::string> words_of_commands(const std::filesystem::path& spec) {
  std::vector<std::string> words;
  if (!is_regular_file(spec)) return words;
  const nlohmann::json document = read_json_file(spec);
  const Field root(document, spec.string() + ":");
  for (const Field& entry : root.items_of("algorithms")) {
    if (!entry.find("command")) continue;
    for (const Field& word : entry.items_of("command")) words.push_back(word.text());
  }
  return words;
}

}  // namespace

void announce(const std::string& text) { std::cerr << "ndevm: " + text + '\n'; }

Builder::Builder(const Repository& repository, const RegressRequest& request)
    : repository_(repository),
      command_(request.build),
      command_words_(words_of_commands(request.spec)),
      search_paths_(repository.top(), command_words_, request.spec.parent_path()),
      folder_(path_under(repository.top(), canonical(request.folder))),
      program_(path_under(repository.top(),
                          (canonical(request.folder) / request.program).lexically_normal())) {
  if (program_.empty()) {
    throw InputError(fmt::format("--program {}: is outside {}, so both sides would be one file",
                                 request.program.string(), repository.top().string()));
  }
  if (command_words_.empty()) return;
  command_folder_ = path_under(repository.top(), canonical(absolute(request.spec).parent_path()));
  shares_commands_ = command_folder_.empty();
}

Revision Builder::working_tree() const {
  Revision revision{.top = repository_.top(),
                    .commit = repository_.commit_named("HEAD"),
                    .dirty = repository_.has_edits()};
  revision.subject = repository_.subject(revision.commit);
  revision.program = build_in(repository_.top(), "the working tree");
  if (!command_folder_.empty()) revision.command_folder = repository_.top() / command_folder_;
  return revision;
}

Revision Builder::at(const std::string& commit) const {
  Revision revision{.commit = commit,
                    .subject = repository_.subject(commit),
                    .checkout = std::make_unique<TemporaryFolder>()};
  // A build may take the project's name from its folder.
  const std::filesystem::path top = revision.checkout->path() / repository_.top().filename();
  for (const std::string& path : repository_.check_out(commit, top)) {
    announce(fmt::format("the submodule {} stays empty: this clone lacks its commit", path));
  }
  revision.top = top;
  revision.program = build_in(top, repository_.title(commit));
  refuse_commands_of_working_tree(top);
  if (!command_folder_.empty()) revision.command_folder = top / command_folder_;
  std::error_code ignored;
  if (equivalent(revision.program.file, repository_.top() / program_, ignored)) {
    throw InputError(
        fmt::format("{}: both sides are this one file; each must build into its own tree",
                    canonical(revision.program.file).string()));
  }
  return revision;
}

/// What a checkout lacks, such as a virtual environment, may be shared.
void Builder::refuse_commands_of_working_tree(const std::filesystem::path& checkout) const {
  for (const std::string& word : command_words_) {
    const std::string shared = search_paths_.shared_path_in(word, checkout);
    if (shared.empty()) continue;
    throw InputError(fmt::format(
        "the spec's command names {}, so both sides would run the working tree's; give the path "
        "from the spec's folder",
        shared));
  }
}

BuiltProgram Builder::build_in(const std::filesystem::path& top, const std::string& what) const {
  BuiltProgram program{top / program_, top / folder_};
  if (!is_directory(program.folder))
    throw InputError(fmt::format("{} has no folder {}", what, folder_.string()));
  const auto variables = [&] {
    return top == repository_.top() ? std::vector<std::string>() : search_paths_.variables_for(top);
  };
  announce("building " + what);
  const Completion done = run_to_end({.words = {"/bin/sh", "-c", command_},
                                      .folder = program.folder,
                                      .hidden = git_location_variables(),
                                      .environment = variables()},
                                     {.shown = true});
  if (!done.ok())
    throw InputError(fmt::format("{} does not build: the command {}", what, done.failure));
  if (!is_regular_file(program.file) || access(program.file.c_str(), X_OK) != 0) {
    throw InputError(
        fmt::format("the build of {} leaves no executable {}", what, program_.string()));
  }
  // The build may have made folders that they name.
  program.environment = variables();
  return program;
}

}  // namespace ndevm::experiments
