#include "record/repeating.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "documents/words.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/field.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "record/folder_files.hpp"

namespace ndevm::analysis {
namespace {

constexpr const char* kRepeatSpecFile = "spec.json";
constexpr const char* kRepeatStepsFile = "README.txt";

bool lies_below(const std::filesystem::path& file, const std::filesystem::path& folder) {
  const std::filesystem::path rest = file.lexically_relative(folder);
  return !rest.empty() && *rest.begin() != "..";
}

std::vector<std::string> held_sources(const Field& manifest) {
  std::vector<std::string> names;
  for (const Field& name : manifest.items_of("sources")) names.push_back(name.text());
  return names;
}

bool is_edited(const Field& manifest, const char* key) {
  const auto flag = manifest.find(key);
  return flag && flag->json() == true;
}

bool has_algorithm_with(const Field& manifest, const char* key) {
  return std::ranges::any_of(
      manifest.require("spec").items_of("algorithms"),
      [&](const Field& algorithm) { return algorithm.find(key).has_value(); });
}

/// The scripts and programs that commands name, and that the published run lacks.
std::vector<std::string> missing_scripts(const Field& manifest) {
  std::vector<std::string> missing;
  // Without a folder of its own the spec is a bundled one, whose scripts come with ndevm.
  if (!manifest.find("command_folder")) return missing;
  const std::vector<std::string> held = held_sources(manifest);
  for (const auto& [word, digest] : manifest.members_of("command_files")) {
    if (!contains(held, std::filesystem::path(word).lexically_normal().string()))
      missing.push_back(word);
  }
  return missing;
}

bool lacks_compiled_source(const Field& manifest) {
  const bool has_commit =
      manifest.text_or("commit", "unknown") != "unknown" && !is_edited(manifest, "dirty");
  return has_algorithm_with(manifest, "variant") && !has_algorithm_with(manifest, "run") &&
         !has_commit && held_sources(manifest).empty();
}

std::string commit_in_words(const Field& manifest, const char* commit, const char* dirty) {
  const std::string hash = manifest.text_or(commit, "unknown");
  if (hash == "unknown") return "no known commit";
  return fmt::format("commit {}{}", hash,
                     is_edited(manifest, dirty) ? " with uncommitted changes" : "");
}

/// By their names in the published run. A file keeps its place beside the spec, where commands seek
/// it, or else among the other files.
std::map<std::string, std::filesystem::path> placed_sources(
    const std::vector<std::filesystem::path>& sources, const std::filesystem::path& spec_folder) {
  std::vector<std::filesystem::path> files;
  std::filesystem::path common;
  const auto is_beside_spec = [&](const auto& file) {
    return spec_folder.is_absolute() && lies_below(file, weakly_canonical(spec_folder));
  };
  for (const std::filesystem::path& source : sources) {
    const auto& file =
        files.emplace_back(weakly_canonical(absolute(source).parent_path()) / source.filename());
    if (is_beside_spec(file)) continue;
    if (common.empty()) common = file.parent_path();
    while (!lies_below(file, common)) common = common.parent_path();
  }
  std::map<std::string, std::filesystem::path> placed;
  for (const std::filesystem::path& file : files) {
    const std::string name =
        file.lexically_relative(is_beside_spec(file) ? weakly_canonical(spec_folder) : common);
    if (name == kRepeatSpecFile || name == kRepeatStepsFile ||
        placed.try_emplace(name, file).first->second != file) {
      refuse("--source: {}: the published run has a {} already", file.string(), name);
    }
  }
  return placed;
}

bool is_newer_than(const std::filesystem::path& file, const std::string& started) {
  struct stat facts {};
  return !started.empty() && stat(file.c_str(), &facts) == 0 &&
         fmt::format("{:%FT%TZ}", fmt::gmtime(facts.st_mtime)) > started;
}

}  // namespace

std::vector<std::filesystem::path> published_sources(const std::filesystem::path& run) {
  std::vector<std::filesystem::path> names;
  if (!exists(run / kPublishedSamplesFile) || !exists(manifest_path(run))) return names;
  const nlohmann::json manifest = read_manifest(run);
  const std::filesystem::path folder = canonical(run);
  for (const std::string& name : held_sources(Field(manifest))) {
    const std::filesystem::path file = weakly_canonical(folder / kRepeatFolder / name);
    if (lies_below(file, folder / kRepeatFolder) && is_regular_file(file))
      names.push_back(file.lexically_relative(folder));
  }
  return names;
}

std::vector<std::string> copy_sources(const std::filesystem::path& run,
                                      const nlohmann::json& manifest,
                                      const std::vector<std::filesystem::path>& sources,
                                      const std::filesystem::path& copy,
                                      nlohmann::json& published) {
  const Field original(manifest);
  std::vector<std::string> warnings;
  auto placed = placed_sources(sources, original.text_or("command_folder"));
  for (const auto& [name, file] : placed) {
    if (!is_newer_than(file, original.text_or("started"))) continue;
    warnings.push_back(name +
                       " was written after the run began, so it may not be what was measured");
  }
  for (const std::filesystem::path& name : published_sources(run)) {
    placed.try_emplace(name.lexically_relative(kRepeatFolder), run / name);
  }
  published.erase("sources");
  for (const auto& [name, file] : placed) {
    create_folder((copy / kRepeatFolder / name).parent_path());
    copy_file(file, copy / kRepeatFolder / name);
    published["sources"].push_back(name);
  }
  if (manifest.contains("imported_from")) return warnings;
  if (const auto missing = missing_scripts(Field(published)); !missing.empty()) {
    warnings.push_back(
        fmt::format("nobody can repeat the run without {}; publish such files with --source",
                    listed(missing, ", ")));
  }
  if (lacks_compiled_source(Field(published))) {
    warnings.emplace_back(
        "no commit holds the source of the program that ran; publish your own files with --source");
  }
  return warnings;
}

std::vector<std::string> steps_to_repeat(const nlohmann::json& published) {
  const Field manifest(published);
  const bool has_own_project = manifest.find("ndevm_commit") &&
                               manifest.text_or("commit") != manifest.text_or("ndevm_commit");
  const std::string own_commit = commit_in_words(manifest, "commit", "dirty");
  std::vector<std::string> steps = {fmt::format(
      "Build ndevm {} from {}.", manifest.text_or("version"),
      has_own_project ? commit_in_words(manifest, "ndevm_commit", "ndevm_dirty") : own_commit)};
  if (manifest.find("compiler"))
    steps.back() += fmt::format(" This run's compiler was {}.", manifest.text_or("compiler"));
  if (has_own_project && has_algorithm_with(manifest, "run")) {
    // The commit of plain commands is that of the folder in which they ran, and not of a program.
    if (manifest.text_or("commit") != "unknown")
      steps.push_back(
          fmt::format("The commands ran in their author's repository, at {}.", own_commit));
  } else if (has_own_project) {
    steps.push_back(
        fmt::format("The program that ran is its author's own, which links ndevm. It was built "
                    "from {}, with the flags {}. Use it in place of ndevm below.",
                    own_commit, manifest.text_or("flags")));
  }
  if (const auto held = held_sources(manifest); !held.empty()) {
    steps.push_back(
        fmt::format("The folder {} holds the author's {}.", kRepeatFolder, listed(held, ", ")));
    if (std::ranges::any_of(held, [](const std::string& name) { return name.ends_with(".cpp"); })) {
      steps.back() +=
          " A .cpp file that registers a variant, an operation or an input becomes part of ndevm "
          "if it lies in experiments/variants when that is built.";
    }
  }
  if (const auto missing = missing_scripts(manifest); !missing.empty()) {
    steps.push_back(fmt::format("Ask the author for {}, which the commands need in {}.",
                                listed(missing, ", "), kRepeatFolder));
  }
  if (lacks_compiled_source(manifest)) {
    steps.emplace_back(
        "Ask the author for the source: neither a commit nor this folder holds all of it.");
  }
  const bool has_commands =
      has_algorithm_with(manifest, "run") || has_algorithm_with(manifest, "command");
  if (has_commands) {
    steps.push_back(fmt::format(
        "Read the commands in {}/{} before you run them. Their absolute paths were cut short, and "
        "secrets read HIDDEN.{}",
        kRepeatFolder, kRepeatSpecFile,
        manifest.find("command_folder")
            ? ""
            : " Copy the scripts that they name from ndevm's experiments/specs to beside it."));
  }
  steps.emplace_back(
      "Data files are not included. If the spec names any, add --data and their folder to both "
      "commands.");
  steps.push_back(
      fmt::format("To measure again, in this run's folder: ndevm run {}/{} --out ../again",
                  kRepeatFolder, kRepeatSpecFile));
  steps.push_back(fmt::format(
      "To check its inputs and results: ndevm verify .{}",
      has_commands ? fmt::format(" --allow-commands --command-folder {}", kRepeatFolder) : ""));
  return steps;
}

void write_instructions(const nlohmann::json& published, const std::filesystem::path& copy) {
  if (published.contains("imported_from")) return;
  create_folder(copy / kRepeatFolder);
  write_file(copy / kRepeatFolder / kRepeatSpecFile, published.at("spec").dump(2) + '\n');
  write_file(
      copy / kRepeatFolder / kRepeatStepsFile,
      fmt::format("To repeat this run\n\n{}\n", fmt::join(steps_to_repeat(published), "\n\n")));
}

}  // namespace ndevm::analysis
