#include <fmt/ranges.h>

#include "run_options.hpp"

namespace ndevm::cli {
namespace {

std::string outline(const nlohmann::ordered_json& entries, const char* children) {
  const auto line = [](const nlohmann::ordered_json& entry, int indent) {
    std::string text = fmt::format("{:{}}{:<{}} {}", "", indent, entry.value("name", ""),
                                   20 - indent, entry.value("summary", ""));
    if (entry.contains("default")) text += fmt::format(" (default {})", entry["default"].dump());
    const auto options = entry.value("options", std::vector<std::string>());
    if (!options.empty()) text += fmt::format(" (options: {})", fmt::join(options, ", "));
    return text + '\n';
  };
  std::string text;
  for (const auto& entry : entries) {
    text += line(entry, 2);
    for (const auto& child : entry.at(children)) text += line(child, 4);
  }
  return text;
}

Action declare_list(CLI::App& /*app*/) {
  return [] {
    const nlohmann::ordered_json catalogue = experiments::catalogue();
    const auto specs = catalogue.at("specs").get<std::vector<std::string>>();
    return Outcome{
        catalogue,
        fmt::format("Generators and their parameters\n{}\nOperations and their variants\n{}\n"
                    "Bundled specs\n  {}",
                    outline(catalogue.at("generators"), "parameters"),
                    outline(catalogue.at("operations"), "variants"), fmt::join(specs, ", "))};
  };
}

const CommandRegistration list_command(
    {"list", "List the generators, the operations with their variants, and the bundled specs",
     "ndevm list --json", declare_list});

}  // namespace
}  // namespace ndevm::cli
