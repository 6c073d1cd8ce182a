#include "ndevm/analysis/verdict_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <fstream>

#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/output_guard.hpp"
#include "record/folder_files.hpp"

namespace ndevm::analysis {
namespace {

constexpr const char* kVerdictSummary = "compare.md";
constexpr const char* kBlamePage = "blame.html";
constexpr const char* kProfilesFolder = "profiles";
/// KCachegrind offers to open the files that start so.
constexpr const char* kProfilePrefix = "callgrind.out.";
/// The last line of the summary and of the page, which neither shows.
constexpr const char* kVerdictMark = "<!-- ndevm regress -->";

bool has_verdict_mark(const std::filesystem::path& file) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(kVerdictMark) || line == "creator: ndevm") return true;
  }
  return false;
}

/// Those that are there, the summary first.
std::vector<std::filesystem::path> verdict_files_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const char* name : {kVerdictSummary, kBlamePage}) {
    if (exists(symlink_status(folder / name))) files.push_back(folder / name);
  }
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder / kProfilesFolder, absent)) {
    const std::filesystem::path name = entry.path().filename();
    if (name.string().starts_with(kProfilePrefix) &&
        (name.extension() == ".base" || name.extension() == ".new")) {
      files.push_back(entry.path());
    }
  }
  return files;
}

/// The number keeps apart cases whose names differ only in what a file's name cannot hold.
std::string profile_name(std::size_t number, std::string name) {
  name.resize(std::min<std::size_t>(name.size(), 80));
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '_'; }, '-');
  return fmt::format("{}{}-{}", kProfilePrefix, number, name);
}

}  // namespace

void check_verdict_files(const std::filesystem::path& folder, bool owns_summary) {
  const std::filesystem::path profiles = folder / kProfilesFolder;
  if (exists(symlink_status(profiles)) && !is_directory(profiles)) {
    throw InputError(profiles.string() + ": is not a folder; move it, or choose another --out");
  }
  for (const std::filesystem::path& file : verdict_files_in(folder)) {
    refuse_if_input(file);
    if (owns_summary && file.filename() == kVerdictSummary) continue;
    if (!is_regular_file(file) || !has_verdict_mark(file)) {
      refuse_to_replace(file, "was not written by ndevm regress or compare");
    }
  }
}

void remove_verdict_files(const std::filesystem::path& folder) {
  create_folder(folder);
  check_writable(folder / kVerdictSummary);
  for (const std::filesystem::path& file : verdict_files_in(folder)) remove(file);
  const std::filesystem::path profiles = folder / kProfilesFolder;
  if (is_directory(symlink_status(profiles)) && is_empty(profiles)) remove(profiles);
}

std::string write_verdict_files(const std::filesystem::path& folder, const GateOutcome& outcome) {
  FileBatch batch;
  std::string summary = outcome.markdown;
  std::string where;
  if (!outcome.profiles.empty()) {
    create_folder(folder / kProfilesFolder);
    std::size_t number = 0;
    for (const auto& [name, base, candidate] : outcome.profiles) {
      const std::string stem = folder / kProfilesFolder / profile_name(++number, name);
      batch.add(stem + ".base", base);
      batch.add(stem + ".new", candidate);
    }
    batch.add(folder / kBlamePage, outcome.page + kVerdictMark + '\n');
    summary += fmt::format("\n`{}` has the flame graphs, and `{}/` both profiles.\n", kBlamePage,
                           kProfilesFolder);
    where = fmt::format("Flame graphs: {}\n", (folder / kBlamePage).string());
  }
  batch.add(folder / kVerdictSummary, summary + '\n' + kVerdictMark + '\n');
  batch.commit();
  return where;
}

}  // namespace ndevm::analysis
