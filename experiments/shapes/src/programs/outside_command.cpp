#include "programs/outside_command.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t max_warm_up_calls = 1'000'000;
/// In the order of InputForm.
const std::vector<std::string> input_form_names = {"vertices", "boxes", "mask", "grid"};

void check_input_form(const Field& field, InputForm form, const Operation& operation) {
  const bool takes_grid = operation.operands == Operands::grid;
  if (form == InputForm::grid && !takes_grid) {
    field.fail(fmt::format("{} does not start from a grid; use mask", operation.name));
  }
  if (form == InputForm::mask && !takes_grid && operation.added_axes) {
    field.fail(fmt::format("the result of {} does not lie on a mask's grid; use vertices or boxes",
                           operation.name));
  }
}

}  // namespace

void read_outside_keys(const Field& entry, Algorithm& algorithm) {
  const auto words = entry.find("command");
  if (!words) {
    for (const char* key : {"input", "warm_up"}) {
      if (const auto stray = entry.find(key)) stray->fail(R"(is only for a "command")");
    }
    return;
  }
  if (!entry.find("variant")) words->fail(R"(needs a "variant", which names the program)");
  if (const auto copies = entry.find("copies")) copies->fail("is only for a compiled variant");
  algorithm.command = read_command_words(*words);
  algorithm.measures.clear();
  algorithm.definition["command"] = algorithm.command;
  if (const auto input = entry.find("input")) {
    algorithm.definition["input"] = input->choice("input", input_form_names);
    check_input_form(*input, *input_form_of(algorithm), *find_operation(algorithm.operation));
  }
  if (const auto calls = entry.find("warm_up"))
    algorithm.warm_up = calls->whole(1, max_warm_up_calls);
  if (algorithm.warm_up != 1) algorithm.definition["warm_up"] = algorithm.warm_up;
}

std::optional<InputForm> input_form_of(const Algorithm& algorithm) {
  const auto form = std::ranges::find(input_form_names, algorithm.definition.value("input", ""));
  if (form == input_form_names.end()) return {};
  return static_cast<InputForm>(form - input_form_names.begin());
}

nlohmann::json options_in_full(const Algorithm& algorithm) {
  const ParameterValues& values = algorithm.options;
  nlohmann::json options = nlohmann::json::object();
  for (const Option& option : find_operation(algorithm.operation)->options) {
    const std::string& name = option.parameter.name;
    if (values.has(name) && (option.changes_result || algorithm.written_options.contains(name))) {
      options[name] = nlohmann::json::parse(option.parameter.to_json_text(values.value(name)));
    }
  }
  return options;
}

}  // namespace ndevm::experiments
