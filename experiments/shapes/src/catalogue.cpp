// All that a spec can name.
#include "kind.hpp"
#include "ndevm/experiments/detail/shape_commands.hpp"
#include "ndevm/formats/read_options.hpp"
#include "ndevm/generators/generator.hpp"

namespace ndevm::experiments {
namespace {

using Listing = nlohmann::ordered_json;

Listing list_parameter(const generators::ParameterInfo& parameter) {
  Listing entry = {
      {"name", parameter.name}, {"summary", parameter.description}, {"accepts", parameter.accepts}};
  if (!parameter.default_value.empty()) entry["default"] = Listing::parse(parameter.default_value);
  return entry;
}

Listing list_options(const OperationInfo& operation) {
  Listing list = Listing::array();
  for (const Option& option : operation.options) {
    const Parameter& parameter = option.parameter;
    list.push_back(
        list_parameter({parameter.name, parameter.kind, parameter.description,
                        parameter.fallback ? parameter.to_json_text(*parameter.fallback) : "",
                        parameter.accepts()}));
    list.back()["changes_result"] = option.changes_result;
  }
  return list;
}

Listing list_generators() {
  Listing list;
  for (const generators::GeneratorInfo& info : generators::all_generators()) {
    Listing parameters = Listing::array();
    for (const generators::ParameterInfo& parameter : info.parameters) {
      parameters.push_back(list_parameter(parameter));
    }
    list.push_back(
        {{"name", info.name}, {"summary", info.description}, {"parameters", parameters}});
  }
  Listing keys = {{{"name", "files"}, {"summary", "File names, or patterns such as scans/*.nrrd"}}};
  for (const formats::ReadOption& option : formats::read_option_table())
    keys.push_back({{"name", option.key}, {"summary", option.help}});
  list.push_back({{"name", "files"},
                  {"summary", "Shape and grid files, found under --data"},
                  {"parameters", keys}});
  return list;
}

Listing list_operation(const OperationInfo& operation) {
  Listing entry = {{"name", operation.name},
                   {"summary", operation.summary},
                   {"options", Listing::array()},
                   {"parameters", list_options(operation)},
                   {"variants", Listing::array()}};
  for (const Option& option : operation.options) entry["options"].push_back(option.parameter.name);
  for (const auto& [name, summary] : operation.variants) {
    entry["variants"].push_back({{"name", name}, {"summary", summary}});
  }
  return entry;
}

}  // namespace

nlohmann::ordered_json catalogue() {
  Listing operations;
  for (const std::unique_ptr<Kind>& kind : all_kinds()) {
    for (const OperationInfo& each : kind->operations) operations.push_back(list_operation(each));
  }
  return {
      {"generators", list_generators()}, {"operations", operations}, {"specs", bundled_specs()}};
}

}  // namespace ndevm::experiments
