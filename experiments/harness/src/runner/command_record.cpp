#include "runner/command_record.hpp"

#include <fmt/ranges.h>
#include <unistd.h>

#include <cstring>
#include <set>
#include <sstream>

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
bool names_code(const std::filesystem::path& name, const std::filesystem::path& folder) {
  static const std::vector<std::string> endings = {
      ".py", ".java", ".jar", ".sh",  ".bash", ".js",  ".mjs", ".ts", ".jl",
      ".r",  ".rb",   ".pl",  ".lua", ".awk",  ".sed", ".php", ".m",  ".tcl"};
  const std::filesystem::path file = folder / name;
  std::error_code absent;
  if (!is_regular_file(file, absent)) return false;
  return contains(endings, lower_case(name.extension().string())) ||
         (name.has_parent_path() && name.is_relative() && access(file.c_str(), X_OK) == 0);
}

/// A word may be a line for a shell, which names scripts in its turn. What follows > or -o is the
/// command's own product, and is left out.
std::set<std::string> names_within(const std::vector<std::string>& words) {
  std::string parted;
  for (const char letter : fmt::format("{}", fmt::join(words, " "))) {
    const bool parts = std::strchr(";|&<()'\"=", letter) != nullptr;
    parted += letter == '>' ? " -o " : std::string(1, parts ? ' ' : letter);
  }
  std::set<std::string> names(words.begin(), words.end());
  std::set<std::filesystem::path> written;
  std::istringstream stream(parted);
  for (std::string name, before; stream >> name; before = name) {
    if (before == "-o") written.insert(std::filesystem::path(name).lexically_normal());
    names.insert(name);
  }
  std::erase_if(names, [&](const std::filesystem::path& name) {
    return written.contains(name.lexically_normal());
  });
  return names;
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
    for (const std::string& name : names_within(words)) {
      if (!names_code(name, folder)) continue;
      manifest["command_files"][name] = to_hex(hash_text(read_file(folder / name)));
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
