#include "worker/about.hpp"

#include <sys/utsname.h>
#include <unistd.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <thread>

#include "hash.hpp"
#include "ndevm/support/text.hpp"
#include "ndevm/vector_path.hpp"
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

}  // namespace

nlohmann::json about_this_process() {
  utsname system{};
  uname(&system);
  const std::string cpu = cpu_name(system);
  const std::string distribution = read_settings("/etc/os-release", '=')["PRETTY_NAME"];
  const BuildInfo build = build_info();
  return {{"version", build.version},
          {"commit", build.commit},
          {"dirty", build.dirty},
          {"compiler", build.compiler},
          {"flags", build.flags},
          {"libraries", build.libraries},
          {"c_library", c_library_name()},
          {"vector_path", name_of(vector_path())},
          {"cpu", cpu},
          {"cores", std::thread::hardware_concurrency()},
          {"machine", to_hex(hash_text(cpu)).substr(0, 8)},
          {"os", fmt::format("{} ({} {} {})", distribution, system.sysname, system.release,
                             system.machine)},
          {"timer_floor_ns", timer_floor_ns()},
          {"available_measures", available_measures()}};
}

}  // namespace ndevm::experiments
