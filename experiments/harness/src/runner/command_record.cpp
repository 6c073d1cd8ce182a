#include "runner/command_record.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "hash.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/process.hpp"

namespace ndevm::experiments {
namespace {

void check_program_is_there(const std::string& owner, const std::string& name,
                            const std::filesystem::path& folder, const Program& program) {
  if (name.find('/') != std::string::npos) {
    const std::filesystem::path file = folder / name;
    if (access(file.c_str(), X_OK) == 0 && !is_directory(file)) return;
    throw InputError(
        fmt::format("{}: command: {} is not an executable file", owner, file.string()));
  }
  const auto sets_path = [](const std::string& setting) { return setting.starts_with("PATH="); };
  if (std::ranges::any_of(program.environment, sets_path) || !find_on_path(name).empty()) return;
  throw InputError(fmt::format(R"({}: command: "{}" is not on the PATH{})", owner, name,
                               exists(folder / name) ? "; write ./" + name : ""));
}

/// Any other file that a command names may be one that it writes.
bool names_code(const std::filesystem::path& word, bool is_first) {
  static const std::vector<std::string> endings = {".py", ".java", ".jar", ".sh", ".js", ".mjs",
                                                   ".jl", ".r",    ".rb",  ".pl", ".lua"};
  return (is_first && word.has_parent_path() && word.is_relative()) ||
         contains(endings, lower_case(word.extension().string()));
}

}  // namespace

void record_commands(const Spec& spec, const Program& program, nlohmann::json& manifest) {
  if (!spec.has_commands()) return;
  const std::filesystem::path folder = command_folder_of(spec, program);
  std::error_code absent;
  // Bundled specs are found again wherever the run is taken.
  if (!equivalent(folder, bundled_folder(), absent)) manifest["command_folder"] = folder.string();
  const auto record = [&](const std::string& owner, const std::vector<std::string>& words) {
    // A name with a placeholder is known only with the input.
    if (!words.empty() && words[0].find('{') == std::string::npos)
      check_program_is_there(owner, words[0], folder, program);
    bool is_first = true;
    for (const std::string& word : words) {
      if (names_code(word, std::exchange(is_first, false)) &&
          is_regular_file(folder / word, absent)) {
        manifest["command_files"][word] = to_hex(hash_text(read_file(folder / word)));
      }
    }
  };
  for (const Workload& workload : spec.workloads) record(workload.name, workload.command);
  for (const Algorithm& algorithm : spec.algorithms) record(algorithm.label, algorithm.command);
}

void permit_commands(const CommandPermission& permission, const nlohmann::json& manifest,
                     Spec& spec) {
  if (!permission.is_given || !spec.has_commands()) return;
  const std::filesystem::path folder =
      permission.folder.empty()
          ? std::filesystem::path(Field(manifest).text_or("command_folder", bundled_folder()))
          : permission.folder;
  if (!is_directory(folder)) {
    throw InputError(fmt::format("{}: no such folder; --command-folder says where commands start",
                                 folder.string()));
  }
  spec.command_folder = absolute(folder);
}

std::string refusal_of_command(const Algorithm& algorithm) {
  return fmt::format("{} is the command {}, which runs only with --allow-commands", algorithm.label,
                     nlohmann::json(algorithm.command).dump(-1, ' ', true));
}

}  // namespace ndevm::experiments
