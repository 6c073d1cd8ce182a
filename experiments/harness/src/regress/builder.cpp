#include "regress/builder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <iostream>
#include <iterator>
#include <set>
#include <sstream>

#include "ndevm/support/error.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/json.hpp"
#include "regress/rehearsal.hpp"

namespace ndevm::experiments {
namespace {

/// The spec may name operations that only the user's program knows, so it is not parsed here.
std::vector<std::string> words_of_commands(const RegressRequest& request) {
  std::istringstream run(request.run);
  std::vector<std::string> words(std::istream_iterator<std::string>(run), {});
  if (!is_regular_file(request.spec)) return words;
  const nlohmann::json document = read_json_file(request.spec);
  const Field root(document, request.spec.string() + ":");
  for (const Field& entry : root.items_of("algorithms")) {
    for (const char* key : {"command", "run"}) {
      if (!entry.find(key)) continue;
      for (const Field& word : entry.items_of(key)) words.push_back(word.text());
    }
  }
  return words;
}

std::vector<std::string> files_of_checkout(const std::filesystem::path& top) {
  std::vector<std::string> files;
  for (std::filesystem::recursive_directory_iterator entry(top), end; entry != end; ++entry) {
    if (entry->path().filename() == ".git") {
      entry.disable_recursion_pending();
    } else if (!is_directory(entry->symlink_status())) {
      files.push_back(entry->path().lexically_relative(top));
    }
  }
  return files;
}

/// The relative paths that a shell command may name, as .site in PYTHONPATH=.site, and that
/// `folder` lacks.
std::set<std::filesystem::path> absent_paths(std::string command,
                                             const std::filesystem::path& folder) {
  constexpr std::string_view separators = "=:;&|<>()\"'";
  std::ranges::replace_if(
      command, [&](char letter) { return separators.find(letter) != std::string_view::npos; }, ' ');
  std::istringstream words(command);
  std::set<std::filesystem::path> absent;
  for (std::string word; words >> word;) {
    if (word.starts_with("$PWD/")) word.erase(0, word.find('/') + 1);
    const std::filesystem::path path = std::filesystem::path(word).lexically_normal();
    std::error_code no_path;
    if (path.is_relative() && *path.begin() != ".." && !exists(folder / path, no_path))
      absent.insert(path);
  }
  return absent;
}

}  // namespace

void announce(const std::string& text) { std::cerr << "ndevm: " + text + '\n'; }

std::string first_few(std::vector<std::string> names) {
  constexpr std::size_t most = 5;
  if (names.size() > most + 1) {
    names[most] = fmt::format("and {} more", names.size() - most);
    names.resize(most + 1);
  }
  return fmt::to_string(fmt::join(names, ", "));
}

Builder::Builder(const Repository& repository, const RegressRequest& request)
    : repository_(repository),
      request_(request),
      command_words_(words_of_commands(request)),
      search_paths_(repository.top(), command_words_,
                    request.spec.empty() ? request.folder : request.spec.parent_path()),
      folder_(path_under(repository.top(), canonical(request.folder))),
      program_(path_under(repository.top(),
                          (canonical(request.folder) / request.program).lexically_normal())) {
  if (program_.empty()) {
    throw InputError(fmt::format("--program {}: is outside {}, so both sides would be one file",
                                 request.program.string(), repository.top().string()));
  }
  if (request.program.empty() && command_words_.empty())
    throw InputError("there is no command to measure; give --program for what --build leaves");
  watches_ = !request.trust_builds && can_watch_programs();
  if (!request.spec.empty() && !command_words_.empty())
    command_folder_ = path_under(repository.top(), canonical(absolute(request.spec).parent_path()));
}

Footprint Builder::unbuilt_working_tree() const {
  if (request_.trust_builds) return {};
  return {"the working tree", repository_.top(), repository_.tracked_files()};
}

Revision Builder::working_tree() const {
  Revision revision{.title = "the working tree",
                    .top = repository_.top(),
                    .commit = repository_.commit_named("HEAD"),
                    .dirty = repository_.has_edits(),
                    .footprint = unbuilt_working_tree()};
  build(revision);
  return revision;
}

Revision Builder::at(const std::string& commit) const {
  Revision revision{.title = repository_.title(commit),
                    .commit = commit,
                    .checkout = std::make_unique<TemporaryFolder>()};
  // A build may take the project's name from its folder.
  revision.top = canonical(revision.checkout->path()) / repository_.top().filename();
  for (const std::string& path : repository_.check_out(commit, revision.top)) {
    if (request_.trust_builds || !exists(repository_.top() / path / ".git")) continue;
    throw InputError(fmt::format(
        "{} would be built without the submodule {}, whose commit this clone lacks; fetch it, or "
        "give --trust-builds if that is meant",
        revision.title, path));
  }
  if (!request_.trust_builds)
    revision.footprint = {revision.title, revision.top, files_of_checkout(revision.top)};
  build(revision);
  return revision;
}

/// A command to run has its build folder among its words, as in "build/bench --fast".
CmakeSettings Builder::settings_in(const std::filesystem::path& top) const {
  if (!request_.program.empty()) return {top, program_};
  const std::filesystem::path& start = request_.spec.empty() ? folder_ : command_folder_;
  for (const std::string& word : command_words_) {
    const std::filesystem::path path = (start / word / "").lexically_normal();
    if (path.is_absolute() || *path.begin() == "..") continue;
    if (CmakeSettings settings(top, path); !settings.file().empty()) return settings;
  }
  return {top, {}};
}

Invocation Builder::shell_in(const Revision& revision, const std::string& command) const {
  Invocation shell{.words = {"/bin/sh", "-c", command},
                   .folder = revision.top / folder_,
                   .hidden = git_location_variables()};
  if (revision.checkout) shell.environment = search_paths_.variables_for(revision.top);
  return shell;
}

/// The program, and what the commands name of the working tree. A folder stands for its sources.
std::vector<std::filesystem::path> Builder::named_files(const Revision& revision) const {
  std::vector<std::filesystem::path> files = {revision.program.words[0]};
  if (!revision.checkout) return files;
  const std::filesystem::path& tree = repository_.top();
  const std::string text = fmt::format("{} {}", request_.build, fmt::join(command_words_, " "));
  for (std::size_t at = 0; (at = text.find(tree.native(), at)) != std::string::npos;) {
    const std::size_t end = text.find_first_of(" :,;\"'", at + tree.native().size());
    files.emplace_back(text.substr(at, end - at));
    const std::string folder = files.back() / "";
    for (const std::string& source : repository_.tracked_files()) {
      if ((tree / source).native().starts_with(folder)) files.push_back(tree / source);
    }
    at = end;
  }
  return files;
}

void Builder::build(Revision& revision) const {
  const std::string& title = revision.title;
  revision.subject = repository_.subject(revision.commit);
  revision.has_commands = !request_.spec.empty() && !command_words_.empty();
  if (!command_folder_.empty()) revision.command_folder = revision.top / command_folder_;
  if (!is_directory(revision.top / folder_))
    throw InputError(fmt::format("{} has no folder {}", title, folder_.string()));

  const auto run_build = [&](const FileListener& listener) {
    if (request_.build.empty()) return;
    announce("building " + title);
    Invocation shell = shell_in(revision, request_.build);
    shell.on_file = listener;
    // A build may run a program that checks for leaks, which cannot do so while it is watched.
    if (listener) shell.environment.emplace_back("LSAN_OPTIONS=detect_leaks=0");
    const Completion done = run_to_end(shell, {.shown = true});
    if (!done.ok())
      throw InputError(fmt::format("{} does not build: the command {}", title, done.failure));
  };
  const bool is_checked = revision.checkout && !request_.trust_builds;
  if (is_checked && watches_) {
    revision.footprint.watch_build(run_build);
  } else if (is_checked && !request_.build.empty() && !request_.run.empty()) {
    // Unwatched, this is the only sign that the build does not install into one place for all.
    const auto absent = absent_paths(request_.run, revision.top / folder_);
    run_build({});
    if (absent == absent_paths(request_.run, revision.top / folder_)) {
      throw InputError(fmt::format(
          "--run names nothing that --build makes in the folder of {}, and this system refuses "
          "ptrace. Both sides may then be one program, and any change would pass. Name what is "
          "built by a relative path, or give --trust-builds if each side runs its own",
          title));
    }
  } else {
    run_build({});
  }

  // Only now, because the build may have made folders that a search path names.
  revision.program = shell_in(revision, request_.run);
  // A spec of commands needs no program of the repository's to start them.
  const auto program_in = [&](const std::filesystem::path& top) {
    return request_.program.empty() ? std::filesystem::canonical("/proc/self/exe") : top / program_;
  };
  if (request_.run.empty()) {
    const std::filesystem::path file = program_in(revision.top);
    if (!is_regular_file(file) || access(file.c_str(), X_OK) != 0) {
      throw InputError(
          fmt::format("the build of {} leaves no executable {}", title, program_.string()));
    }
    revision.program.words = {file};
  }
  if (request_.trust_builds) return;
  if (!watches_) return revision.footprint.assume_use_of(named_files(revision));
  revision.footprint.watch_call([&](const FileListener& listener) {
    rehearse(request_, revision, program_in(repository_.top()), listener);
  });
}

}  // namespace ndevm::experiments
