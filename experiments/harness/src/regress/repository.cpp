#include "regress/repository.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/run_to_end.hpp"

namespace ndevm::experiments {
namespace {

std::vector<std::string> split_at(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

/// Git, as run in one folder.
struct Git {
  using Words = std::vector<std::string>;

  std::filesystem::path folder;
  Words environment;

  /// None if it fails.
  [[nodiscard]] std::optional<std::string> attempt(const Words& words) const {
    const Completion done = run(words);
    return done.ok() ? std::optional(done.out) : std::nullopt;
  }

  std::string operator()(const Words& words) const {
    const Completion done = run(words);
    if (done.ok()) return done.out;
    throw InputError(
        fmt::format("{}: git {} {}", folder.string(), fmt::join(words, " "), done.explanation()));
  }

  [[nodiscard]] std::filesystem::path path_of(const std::string& inner) const {
    return absolute(folder) / (*this)({"rev-parse", "--git-path", inner});
  }

 private:
  [[nodiscard]] Completion run(const Words& words) const {
    Words all = {"git", "--no-optional-locks", "-c", "core.hooksPath=/dev/null",
                 "-c",  "core.fsmonitor="};
    all.insert(all.end(), words.begin(), words.end());
    Completion done = run_to_end({.words = all,
                                  .folder = folder,
                                  .hidden = git_location_variables(),
                                  .environment = environment});
    if (done.out.ends_with('\n')) done.out.pop_back();
    return done;
  }
};

/// A build may ask git for its commit or its tags, so the copy has both.
void copy_commit(const Git& source, const std::string& commit,
                 const std::filesystem::path& folder) {
  create_directories(folder);
  const Git copy{folder, {"GIT_DEFAULT_REF_FORMAT=files"}};
  copy({"init", "--quiet",
        "--template=", "--object-format=" + source({"rev-parse", "--show-object-format"})});
  write_file(folder / ".git/objects/info/alternates", source.path_of("objects").string() + '\n');
  if (const auto shallow = source.path_of("shallow"); exists(shallow)) {
    copy_file(shallow, folder / ".git/shallow");
  }
  const std::string tags =
      source({"for-each-ref", "--format=%(objectname) %(refname)", "refs/tags"});
  if (!tags.empty()) write_file(folder / ".git/packed-refs", tags + '\n');
  copy({"update-ref", "--no-deref", "HEAD", commit});
  if (const auto origin = source.attempt({"config", "remote.origin.url"})) {
    copy({"config", "remote.origin.url", *origin});
  }
  // The source writes the files, into the copy's index: only it knows its filters, such as LFS,
  // and where to fetch what a partial clone lacks.
  const Git writer{
      folder,
      {"GIT_DIR=" + source({"rev-parse", "--absolute-git-dir"}), "GIT_WORK_TREE=" + folder.string(),
       "GIT_INDEX_FILE=" + (folder / ".git/index").string()}};
  writer({"-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false", "read-tree",
          "--no-recurse-submodules", "--reset", "-u", commit});
}

/// By path. A submodule is stored under its name, which stays when it is moved or removed.
std::map<std::string, std::string> submodule_names(const Git& source, const std::string& commit) {
  const std::string prefix = "submodule.";
  const std::string suffix = ".path";
  const auto settings = source.attempt({"config", "-z", "--blob", commit + ":.gitmodules",
                                        "--get-regexp", R"(^submodule\..*\.path$)"});
  std::map<std::string, std::string> names;
  for (const std::string& setting : split_at(settings.value_or(""), '\0')) {
    const std::size_t end = setting.find('\n');
    names[setting.substr(end + 1)] =
        setting.substr(prefix.size(), end - prefix.size() - suffix.size());
  }
  return names;
}

/// `tree` is where the user has the source checked out, if anywhere.
void copy_with_submodules(const Git& source, const std::filesystem::path& tree,
                          const std::string& commit, const std::filesystem::path& folder,
                          std::vector<std::filesystem::path>& absent) {
  copy_commit(source, commit, folder);
  std::map<std::string, std::string> names = submodule_names(source, commit);
  for (const std::string& entry :
       split_at(source({"ls-tree", "-rz", "--full-tree", commit}), '\0')) {
    const std::string_view link = "160000 commit ";
    if (!entry.starts_with(link)) continue;
    const std::size_t tab = entry.find('\t');
    const std::string wanted = entry.substr(link.size(), tab - link.size());
    const std::string path = entry.substr(tab + 1);
    const std::string stored = "modules/" + (names.contains(path) ? names[path] : path);
    bool found = false;
    // A linked worktree often has no submodules of its own, where the main one has.
    for (const std::filesystem::path& place : {tree / path / ".git", source.path_of(stored),
                                               source.path_of("objects").parent_path() / stored}) {
      const Git inner{folder, {"GIT_DIR=" + place.string(), "GIT_WORK_TREE=" + folder.string()}};
      found = inner.attempt({"cat-file", "-e", wanted}).has_value();
      if (!found) continue;
      copy_with_submodules(inner, tree / path, wanted, folder / path, absent);
      break;
    }
    if (!found) absent.push_back(folder / path);
  }
}

}  // namespace

std::vector<std::string> git_location_variables() {
  return {"GIT_DIR=",        "GIT_WORK_TREE=",        "GIT_INDEX_FILE=",
          "GIT_COMMON_DIR=", "GIT_OBJECT_DIRECTORY=", "GIT_PREFIX="};
}

Repository::Repository(const std::filesystem::path& folder)
    : top_(std::filesystem::canonical(Git{folder}({"rev-parse", "--show-toplevel"}))) {
  if (!Git{top_}.attempt({"rev-parse", "--verify", "HEAD"})) {
    throw InputError(fmt::format("{}: the repository has no commit yet", top_.string()));
  }
}

void Repository::fail_for_history(const std::string& problem) const {
  const bool shallow = Git{top_}({"rev-parse", "--is-shallow-repository"}) == "true";
  throw InputError(fmt::format(
      "{}: {}{}", top_.string(), problem,
      shallow ? ". This clone is shallow; fetch more history with `git fetch --unshallow`" : ""));
}

std::string Repository::commit_named(const std::string& ref) const {
  const Git git{top_};
  // In two steps, because a suffix would become part of a search such as ":/words".
  const auto object = git.attempt({"rev-parse", "--verify", "--end-of-options", ref});
  const auto commit =
      object ? git.attempt({"rev-parse", "--verify", *object + "^{commit}"}) : object;
  if (!commit || commit->starts_with('^')) fail_for_history("there is no commit " + ref);
  return *commit;
}

std::string Repository::default_base() const {
  const Git git{top_};
  const std::string branch = git({"branch", "--show-current"});
  const std::string head = commit_named("HEAD");
  for (const std::string main : {"main", "origin/main", "master", "origin/master", "origin/HEAD"}) {
    if (branch == main) return commit_named("HEAD^");
    const auto base = merge_base(head, main);
    if (!base) continue;
    // A checkout of main under no name, as in CI, would otherwise be compared with itself.
    return *base == head && !has_edits() ? commit_named("HEAD^") : *base;
  }
  fail_for_history("found no merge base with main or master, so name a REF");
}

bool Repository::has_edits() const {
  return !Git{top_}({"status", "--porcelain", "--untracked-files=no"}).empty();
}

std::vector<std::string> Repository::tracked_files() const {
  return split_at(Git{top_}({"ls-files", "-z", "--recurse-submodules"}), '\0');
}

std::string Repository::subject(const std::string& commit) const {
  return Git{top_}(
      {"log", "-1", "--no-show-signature", "--encoding=UTF-8", "--format=%s", commit, "--"});
}

std::string Repository::title(const std::string& commit) const {
  return fmt::format("{} ({})", commit.substr(0, 10), subject(commit));
}

std::vector<std::string> Repository::parents(const std::string& commit) const {
  return split_at(Git{top_}({"rev-parse", commit + "^@"}), '\n');
}

std::optional<std::string> Repository::merge_base(const std::string& one,
                                                  const std::string& other) const {
  return Git{top_}.attempt({"merge-base", one, other});
}

std::vector<std::string> Repository::line(const std::string& ancestor,
                                          const std::string& last) const {
  std::map<std::string, std::vector<std::string>> between = {{ancestor, {}}};
  const std::string rows =
      Git{top_}({"rev-list", "--parents", "--ancestry-path", ancestor + ".." + last, "--"});
  for (const std::string& row : split_at(rows, '\n')) {
    const std::vector<std::string> commits = split_at(row, ' ');
    between[commits.front()].assign(commits.begin() + 1, commits.end());
  }
  std::vector<std::string> commits = {last};
  while (commits.back() != ancestor) {
    commits.push_back(
        *std::ranges::find_if(between.at(commits.back()),
                              [&](const std::string& parent) { return between.contains(parent); }));
  }
  std::ranges::reverse(commits);
  return commits;
}

std::vector<std::string> Repository::commits_in(const std::string& range) const {
  return split_at(
      Git{top_}({"rev-list", "--first-parent", "--reverse", "--end-of-options", range, "--"}),
      '\n');
}

std::vector<std::string> Repository::check_out(const std::string& commit,
                                               const std::filesystem::path& folder) const {
  std::vector<std::filesystem::path> absent;
  copy_with_submodules(Git{top_}, top_, commit, folder, absent);
  std::vector<std::string> paths(absent.size());
  std::ranges::transform(absent, paths.begin(), [&](const auto& path) {
    return path.lexically_relative(folder).string();
  });
  return paths;
}

}  // namespace ndevm::experiments
