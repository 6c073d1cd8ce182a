#include <fmt/ranges.h>

#include "ndevm/experiments/detail/shape_commands.hpp"
#include "run_options.hpp"

namespace ndevm::cli {
namespace {

std::string list_line(int indent, const std::string& name, const std::string& summary) {
  return fmt::format("{:{}}{:<{}} {}\n", "", indent, name, 24 - indent, summary);
}

std::string parameter_summary(const nlohmann::ordered_json& parameter) {
  std::string text = parameter.value("summary", "");
  if (parameter.contains("accepts")) text += ": " + parameter.value("accepts", "");
  if (parameter.contains("default"))
    text += fmt::format(" (default {})", parameter["default"].dump());
  return text;
}

std::string outline(const nlohmann::ordered_json& entries, const std::string& parameter_prefix) {
  std::string text;
  for (const auto& entry : entries) {
    text += list_line(2, entry.value("name", ""), entry.value("summary", ""));
    for (const auto& variant : entry.value("variants", nlohmann::ordered_json::array())) {
      text += list_line(4, variant.value("name", ""), variant.value("summary", ""));
    }
    for (const auto& parameter : entry.at("parameters")) {
      text += list_line(4, parameter_prefix + parameter.value("name", ""),
                        parameter_summary(parameter));
    }
  }
  return text;
}

Action declare_list(CLI::App& /*app*/) {
  return [] {
    const nlohmann::ordered_json catalogue = experiments::catalogue();
    const auto specs = catalogue.at("specs").get<std::vector<std::string>>();
    return Outcome{
        catalogue,
        fmt::format(
            "Generators and their parameters\n{}\nOperations, their variants and options\n{}\n"
            "Bundled specs\n  {}",
            outline(catalogue.at("generators"), ""), outline(catalogue.at("operations"), "option "),
            fmt::join(specs, ", "))};
  };
}

const CommandRegistration list_command(
    {"list", "List the generators, the operations with their variants, and the bundled specs",
     "ndevm list --json", declare_list});

}  // namespace
}  // namespace ndevm::cli
