// The options that several operations share.
#include <fmt/ranges.h>

#include "registry.hpp"

namespace ndevm::experiments {
namespace {

AxisOrder order_in(const ParameterValues& values) {
  std::vector<int> axes;
  for (const std::int64_t axis : values.integers("order"))
    axes.push_back(static_cast<int>(axis) - 1);
  return AxisOrder(axes);
}

}  // namespace

Option connectivity_option() {
  const Parameter declared = Parameter::choice("connectivity", "what joins two cells",
                                               {"face", "full", "edge", "4", "8", "6", "18", "26"});
  Option option = declared;
  option.spell = [declared](const Field&, ParameterValues& values) -> Option::Spelling {
    std::string name = values.choice("connectivity");
    if (name == "4" || name == "6") name = "face";
    if (name == "8" || name == "26") name = "full";
    if (name == "18") name = "edge";
    // Labels, groups and outside programs know each connectivity by one name.
    const nlohmann::json plain = name;
    values.set(declared, Field(plain));
    return {name, name == "face"};
  };
  return option;
}

Option model_option() {
  Option option = Parameter::choice("model", "the kind of decomposition", {"cudb", "oudb"});
  option.spell = [](const Field&, ParameterValues& values) -> Option::Spelling {
    const std::string& name = values.choice("model");
    return {name, name == "cudb"};
  };
  return option;
}

Option order_option() {
  Option option =
      Parameter::integers("order", "the axes as they are swept", {1, max_dimension}).optional();
  option.spell = [](const Field& written, ParameterValues& values) -> Option::Spelling {
    try {
      return {fmt::format("order={}", fmt::join(values.integers("order"), "")),
              order_in(values).is_natural()};
    } catch (const std::invalid_argument&) {
      written.fail("must list each axis from 1 to n once, as in [2, 1, 3]");
    }
  };
  return option;
}

Options options_of(const Algorithm& algorithm) {
  const ParameterValues& values = algorithm.options;
  Options options{.parameters = values};
  if (values.has("connectivity")) {
    const std::string& name = values.choice("connectivity");
    if (name != "face")
      options.connectivity = name == "full" ? Connectivity::full : Connectivity::edge;
  }
  if (const auto written = Field(algorithm.written_options).find("connectivity")) {
    if (contains({"4", "8"}, written->display())) options.connectivity_dimension = 2;
    if (contains({"6", "18", "26"}, written->display())) options.connectivity_dimension = 3;
  }
  if (values.has("model") && values.choice("model") == "oudb") options.model = BoxModel::oudb;
  if (values.has("order")) options.order = order_in(values);
  if (values.has("threads")) options.threads = static_cast<int>(values.integer("threads"));
  return options;
}

}  // namespace ndevm::experiments
