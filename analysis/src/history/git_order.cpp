#include "history/git_order.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <ctime>
#include <set>
#include <sstream>
#include <tuple>

#include "ndevm/support/files.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "ndevm/support/temporary_folder.hpp"

namespace ndevm::analysis {
namespace {

using GitLines = std::vector<std::string>;

// No lines if it fails, as it does outside a repository.
GitLines ask_git(const std::filesystem::path& folder, GitLines words, const GitLines& input) {
  if (input.empty() || !is_directory(folder) || find_on_path("git").empty()) return {};
  const TemporaryFolder scratch;
  const std::filesystem::path questions = scratch.path() / "input";
  write_scratch_file(questions, fmt::format("{}\n", fmt::join(input, "\n")));
  words.insert(words.begin(), "git");
  // A partial clone would otherwise ask its server for each commit that it lacks.
  const Completion done =
      run_to_end({.words = words, .folder = folder, .environment = {"GIT_NO_LAZY_FETCH=1"}},
                 {.input = questions});
  GitLines lines;
  std::istringstream text(done.ok() ? done.out : "");
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

std::string without_edit_mark(const std::string& name) {
  return name.substr(0, name.size() - (name.ends_with('+') ? 1 : 0));
}

// Only a hash or a tag is looked up. A branch's name has meant other commits before.
std::map<std::string, KnownCommit> commits_known_in(const std::filesystem::path& folder,
                                                    const std::set<std::string>& names) {
  GitLines questions;
  for (const std::string& name : names) {
    const auto is_plain = [](unsigned char letter) { return letter > ' '; };
    if (!std::ranges::all_of(name, is_plain)) continue;
    questions.push_back(
        fmt::format("{}{}^{{commit}} {}", is_hash(name) ? "" : "refs/tags/", name, name));
  }
  std::multimap<std::string, std::string> names_of;
  GitLines hashes;
  for (const std::string& line :
       ask_git(folder, {"cat-file", "--batch-check=%(objectname) %(rest)"}, questions)) {
    const std::string hash = line.substr(0, line.find(' '));
    if (!is_hash(hash)) continue;
    names_of.emplace(hash, line.substr(hash.size() + 1));
    hashes.push_back(hash);
  }
  std::map<std::string, KnownCommit> known;
  std::size_t rank = 0;
  for (const std::string& line : ask_git(folder,
                                         {"rev-list", "--stdin", "--topo-order", "--reverse",
                                          "--encoding=UTF-8", "--format=%H %ct %s"},
                                         hashes)) {
    const std::string hash = line.substr(0, line.find(' '));
    for (auto [named, end] = names_of.equal_range(hash); named != end; ++named) {
      std::string_view rest = std::string_view(line).substr(hash.size() + 1);
      const auto seconds = take_number<std::time_t>(rest);
      known[named->second] = {hash, fmt::format("{:%FT%TZ}", fmt::gmtime(seconds.value_or(0))),
                              std::string(rest.substr(rest.empty() ? 0 : 1)), rank};
    }
    ++rank;
  }
  return known;
}

}  // namespace

KnownCommits::KnownCommits(const std::vector<HistoryEntry>& entries,
                           const std::filesystem::path& folder,
                           const std::filesystem::path& history) {
  std::set<std::string> names;
  for (const HistoryEntry& entry : entries) names.insert(without_edit_mark(entry.commit));
  commits_ = commits_known_in(folder, names);
  if (commits_.size() == names.size()) return;
  auto beside_history = commits_known_in(absolute(history).parent_path(), names);
  if (beside_history.size() > commits_.size()) commits_ = std::move(beside_history);
}

const KnownCommit* KnownCommits::find(const std::string& name) const {
  const auto found = commits_.find(without_edit_mark(name));
  return found == commits_.end() ? nullptr : &found->second;
}

std::string KnownCommits::identity(const std::string& name) const {
  const KnownCommit* commit = find(name);
  return commit == nullptr ? name : commit->hash + (name.ends_with('+') ? "+" : "");
}

void KnownCommits::describe(HistoryEntry& entry) const {
  const KnownCommit* commit = find(entry.commit);
  if (commit == nullptr) return;
  entry.date = commit->date;
  entry.subject = commit->subject;
}

void KnownCommits::put_in_order(std::vector<HistoryEntry>& entries) const {
  // By rank, then edited checkouts after clean ones, then as they stand.
  std::vector<std::tuple<std::size_t, bool, std::size_t>> keys;
  std::map<std::pair<std::string, std::string>, std::pair<std::size_t, bool>> last_of_timeline;
  for (const HistoryEntry& entry : entries) {
    auto& last = last_of_timeline[{entry.spec, entry.machine}];
    if (const KnownCommit* commit = find(entry.commit)) {
      last = {commit->rank + 1, entry.commit.ends_with('+')};
    }
    keys.emplace_back(last.first, last.second, keys.size());
  }
  std::ranges::sort(keys);
  std::vector<HistoryEntry> ordered;
  ordered.reserve(entries.size());
  for (const auto& key : keys) ordered.push_back(std::move(entries[std::get<2>(key)]));
  entries = std::move(ordered);
}

}  // namespace ndevm::analysis
