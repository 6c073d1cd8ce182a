// All that a spec can name.
#include "spec/spec.hpp"

namespace ndevm::experiments {
namespace {

using Listing = nlohmann::ordered_json;

Listing list_generators() {
  Listing list;
  for (const generators::GeneratorInfo& info : generators::all_generators()) {
    Listing parameters = Listing::array();
    for (const generators::ParameterInfo& parameter : info.parameters) {
      parameters.push_back({{"name", parameter.name}, {"summary", parameter.description}});
      if (!parameter.default_value.empty()) {
        parameters.back()["default"] = Listing::parse(parameter.default_value);
      }
    }
    list.push_back(
        {{"name", info.name}, {"summary", info.description}, {"parameters", parameters}});
  }
  list.push_back({{"name", "files"},
                  {"summary", "Shape and grid files, found under --data"},
                  {"parameters",
                   {{{"name", "files"}, {"summary", "File names"}},
                    {{"name", "threshold"}, {"summary", "The least value of a filled cell"}}}}});
  return list;
}

Listing list_operations() {
  Listing list;
  for (const Operation& operation : all_operations()) {
    Listing variants = Listing::array();
    for (const Variant& variant : all_variants()) {
      if (variant.operation != operation.name) continue;
      variants.push_back({{"name", variant.name}, {"summary", variant.summary}});
    }
    list.push_back({{"name", operation.name},
                    {"summary", operation.summary},
                    {"options", operation.options},
                    {"variants", variants}});
  }
  return list;
}

}  // namespace

nlohmann::ordered_json catalogue() {
  return {{"generators", list_generators()},
          {"operations", list_operations()},
          {"specs", bundled_specs()}};
}

}  // namespace ndevm::experiments
