// The options that several operations share.
#include "ndevm/experiments/operation.hpp"
#include "ndevm/support/field.hpp"

namespace ndevm::experiments {

Option tuning(Parameter declared) {
  Option option(std::move(declared));
  option.changes_result = false;
  return option;
}

Option connectivity_option() {
  const Parameter declared = Parameter::choice("connectivity", "what joins two cells",
                                               {"face", "full", "edge", "4", "8", "6", "18", "26"});
  Option option = declared;
  option.fill_field = [declared](const Field&, Options& options) -> Option::Spelling {
    std::string name = options.parameters.choice("connectivity");
    if (name == "4" || name == "8") options.connectivity_dimension = 2;
    if (name == "6" || name == "18" || name == "26") options.connectivity_dimension = 3;
    if (name == "4" || name == "6") name = "face";
    if (name == "8" || name == "26") name = "full";
    if (name == "18") name = "edge";
    // Labels, groups and outside programs know each connectivity by one name.
    const nlohmann::json plain = name;
    options.parameters.set(declared, Field(plain));
    options.connectivity = name == "face"   ? Connectivity::face
                           : name == "full" ? Connectivity::full
                                            : Connectivity::edge;
    return {name, name == "face"};
  };
  return option;
}

Option model_option() {
  Option option = Parameter::choice("model", "the kind of decomposition", {"cudb", "oudb"});
  option.fill_field = [](const Field&, Options& options) -> Option::Spelling {
    const std::string& name = options.parameters.choice("model");
    options.model = name == "cudb" ? BoxModel::cudb : BoxModel::oudb;
    return {name, name == "cudb"};
  };
  return option;
}

Option order_option() {
  Option option =
      Parameter::integers("order", "the axes as they are swept", {1, max_dimension}).optional();
  option.fill_field = [](const Field& written, Options& options) -> Option::Spelling {
    std::vector<int> axes;
    std::string text = "order=";
    for (const std::int64_t axis : options.parameters.integers("order")) {
      axes.push_back(static_cast<int>(axis) - 1);
      text += std::to_string(axis);
    }
    try {
      return {text, options.order.emplace(axes).is_natural()};
    } catch (const std::invalid_argument&) {
      written.fail("must list each axis from 1 to n once, as in [2, 1, 3]");
    }
  };
  return option;
}

Option threads_option() {
  Option option = tuning(Parameter::integer("threads", "the most threads to use", {1, 1024}, 1));
  option.fill_field = [](const Field&, Options& options) -> Option::Spelling {
    options.threads = static_cast<int>(options.parameters.integer("threads"));
    return {"threads=" + std::to_string(options.threads), options.threads == 1};
  };
  return option;
}

}  // namespace ndevm::experiments
