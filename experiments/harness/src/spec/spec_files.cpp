// Finding and reading spec files, the bundled ones included.
#include <fmt/format.h>

#include "ndevm/support/error.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "spec/spec.hpp"

namespace ndevm::experiments {

// Relative to the program, so that an installation can be moved.
std::filesystem::path bundled_folder() {
  const auto here = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const char* folder : {NDEVM_INSTALLED_SPECS, "specs"}) {
    if (exists(here / folder / "paper.json")) return (here / folder).lexically_normal();
  }
  return {};
}

std::vector<std::string> bundled_specs() {
  std::vector<std::string> names;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(bundled_folder(), absent)) {
    if (entry.path().extension() == ".json") names.push_back(entry.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

std::filesystem::path locate_spec(const std::filesystem::path& name) {
  // A folder named "paper" may well be the last run's output.
  if (name.has_parent_path() || (exists(name) && !is_directory(name))) return name;
  const std::string stem = name.extension() == ".json" ? name.stem() : name;
  const std::vector<std::string> bundled = bundled_specs();
  if (contains(bundled, stem)) return bundled_folder() / (stem + ".json");
  if (name.has_extension() || bundled.empty()) return name;
  throw InputError(fmt::format("{}: no such file, and {}", name.string(),
                               unknown_name("bundled spec", stem, bundled)));
}

Spec load_spec(const std::filesystem::path& file) {
  const nlohmann::json document = read_json_file(file);
  try {
    Spec spec = parse_spec(document);
    spec.command_folder = canonical(absolute(file).parent_path());
    return spec;
  } catch (const InputError& error) {
    throw InputError(file.string() + ": " + error.what());
  }
}

}  // namespace ndevm::experiments
