#include "worker/about.hpp"

#include <fmt/ranges.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>
#include <thread>

#include "hash.hpp"
#include "kind.hpp"
#include "ndevm/support/text.hpp"
#include "worker/build_info.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

/// The first value of each key in a file of "key: value" or "key=value" lines.
std::map<std::string, std::string> read_settings(const char* file, char separator) {
  std::map<std::string, std::string> settings;
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    std::erase(line, '"');
    const std::size_t split = line.find(separator);
    if (split == std::string::npos) continue;
    const std::string_view text = line;
    settings.emplace(trim(text.substr(0, split)), trim(text.substr(split + 1)));
  }
  return settings;
}

// Virtual machines often have a vague model name, so the model's numbers go with it.
std::string cpu_name(const utsname& system) {
  std::map<std::string, std::string> info = read_settings("/proc/cpuinfo", ':');
  std::string numbers;
  for (const char* key : {"cpu family", "model", "CPU implementer", "CPU part"}) {
    if (!info.contains(key)) continue;
    numbers += fmt::format("{}{} {}", numbers.empty() ? "" : ", ", key, info[key]);
  }
  const std::string name = info.contains("model name") ? info["model name"] : system.machine;
  return numbers.empty() ? name : fmt::format("{} ({})", name, numbers);
}

std::string c_library_name() {
  std::array<char, 64> name = {"unknown"};
#ifdef _CS_GNU_LIBC_VERSION
  confstr(_CS_GNU_LIBC_VERSION, name.data(), name.size());
#endif
  return name.data();
}

nlohmann::json about_this_build() {
  const BuildInfo build = build_info();
  const Stamp library = library_stamp();
  const Stamp program = program_stamp();
  const std::vector<std::string> flags = program_flags();
  const bool one_compiler = program.compiler.empty() || program.compiler == library.compiler;
  nlohmann::json about = {
      {"version", build.version},
      {"commit", program.commit},
      {"commit_subject", program.subject},
      {"dirty", program.dirty},
      {"ndevm_commit", library.commit},
      {"ndevm_dirty", library.dirty},
      {"compiler", one_compiler
                       ? library.compiler
                       : fmt::format("{} (engine: {})", program.compiler, library.compiler)},
      {"flags", flags.empty() ? "unknown" : fmt::to_string(fmt::join(flags, " | "))},
      {"engine_flags", build.engine_flags},
      {"libraries", build.libraries}};
  std::vector<std::string> slow;
  if (!std::ranges::all_of(flags, is_optimised)) slow.emplace_back("the program's own variants");
  if (!is_optimised(build.engine_flags)) slow.emplace_back("the engine");
  if (!slow.empty()) about["unoptimised"] = fmt::to_string(fmt::join(slow, " and "));
  return about;
}

}  // namespace

nlohmann::json about_this_machine() {
  utsname system{};
  uname(&system);
  const std::string cpu = cpu_name(system);
  const std::string distribution = read_settings("/etc/os-release", '=')["PRETTY_NAME"];
  return {{"cpu", cpu},
          {"cores", std::thread::hardware_concurrency()},
          {"machine", to_hex(hash_text(cpu)).substr(0, 8)},
          {"os", fmt::format("{} ({} {} {})", distribution, system.sysname, system.release,
                             system.machine)}};
}

nlohmann::json about_this_process() {
  nlohmann::json about = {{"c_library", c_library_name()},
                          {"vector_path", vector_path_in_use()},
                          {"timer_floor_ns", timer_floor_ns()},
                          {"takes_off_lost_time", true},
                          {"available_measures", {"time"}}};
  for (const CallMeasure& measure : call_measures()) {
    if (measure.is_in_this_build) about["available_measures"].push_back(measure.name);
  }
  about.update(about_this_machine());
  about.update(about_this_build());
  return about;
}

std::string vector_path_in_use() {
  for (const std::unique_ptr<Kind>& kind : all_kinds()) {
    if (!kind->vector_path().empty()) return kind->vector_path();
  }
  return {};
}

}  // namespace ndevm::experiments
