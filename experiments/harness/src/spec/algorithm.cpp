#include "spec/algorithm.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "ndevm/support/text.hpp"
#include "spec/value_lists.hpp"
#include "spec/workload.hpp"

namespace ndevm::experiments {
namespace {

struct OptionValues {
  const Option* option;
  std::vector<Field> values;
  bool is_list = false;
};

/// In alphabetical order.
std::vector<OptionValues> parse_option_values(const Field& field, const Operation& operation) {
  if (operation.options.empty() && !field.json().empty()) {
    field.fail(fmt::format("{} takes no options", operation.name));
  }
  const std::vector<std::string> names = option_names(operation);
  field.allow_keys(names);
  std::vector<OptionValues> options;
  for (const auto& entry : field.json().items()) {
    const auto value = field.find(entry.key());
    if (!value) continue;
    const Option& option = operation.options[std::ranges::find(names, entry.key()) - names.begin()];
    const ParameterKind kind = option.parameter.kind;
    if (value->json().is_array() && kind != ParameterKind::integers &&
        kind != ParameterKind::range) {
      value->fail(R"(must be one value, or a list as in {"values": [...]})");
    }
    const bool is_list = value->json().is_object();
    options.push_back({&option, is_list ? listed_values(*value) : std::vector{*value}, is_list});
  }
  return options;
}

/// Returns how the value shows in a label, as in "by=2" or "by=2x2x1".
Option::Spelling set_option(const Option& option, const Field& written, Options& options) {
  const Parameter& parameter = option.parameter;
  options.parameters.set(parameter, written);
  if (option.fill_field) return option.fill_field(written, options);
  const Parameter::Value& value = options.parameters.value(parameter.name);
  std::string text = parameter.to_json_text(value);
  if (parameter.kind == ParameterKind::choice) {
    text = written.text();
  } else if (text.starts_with('[')) {
    text = fmt::format("{}", fmt::join(nlohmann::json::parse(text).get<std::vector<std::int64_t>>(),
                                       parameter.kind == ParameterKind::range ? ".." : "x"));
  }
  return {parameter.name + "=" + text, value == parameter.fallback};
}

/// Adds the defaults, and checks the options against each other.
void complete_options(const Field& written, const Operation& operation, Options& options) {
  for (const Option& option : operation.options) {
    if (options.parameters.has(option.parameter.name)) continue;
    options.parameters.set_default(option.parameter, written);
  }
  try {
    if (operation.check_options) operation.check_options(options);
  } catch (const InputError& error) {
    throw InputError(written.path_to(error.what()));
  }
}

using Spellings = std::map<const Option*, Option::Spelling>;

/// As in "/oudb/full": those not at their default, in the order that the operation declares them.
std::string label_suffix(const Spellings& spellings, bool changes_result) {
  std::string suffix;
  for (const auto& [option, spelling] : spellings) {
    if (option->changes_result == changes_result && !spelling.is_default)
      suffix += "/" + spelling.text;
  }
  return suffix;
}

/// `listed_parts` goes after a label that the spec gives.
void name_algorithm(const Field& field, const Spellings& spellings, const std::string& listed_parts,
                    Algorithm& algorithm) {
  const std::string& operation = algorithm.operation->name;
  const std::string result_suffix = label_suffix(spellings, true);
  algorithm.group = operation + result_suffix;
  const auto given = field.find("label");
  const nlohmann::json label =
      given ? given->name() + listed_parts
            : operation + "/" + algorithm.variant + result_suffix + label_suffix(spellings, false) +
                  (algorithm.copies == 1 ? "" : fmt::format("/copies={}", algorithm.copies));
  // The whole label is read again from the manifest, so it too must be a name.
  algorithm.label = Field(label, field.path_to("label")).name();
}

std::string chosen_variant(const Field& field, const std::string& operation) {
  const std::vector<std::string> known = variant_names(operation);
  return field.find("variant") || known.empty() ? field.require("variant").name() : known.front();
}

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

/// What all combinations of an entry's options have in common.
Algorithm parse_common_keys(const Field& field) {
  field.allow_keys({"operation", "variant", "label", "options", "samples", "repetitions",
                    "reference", "workloads", "command", "input", "warm_up", "copies"});
  Algorithm algorithm;
  algorithm.operation =
      find_operation(field.require("operation").choice("operation", operation_names()));
  algorithm.variant = chosen_variant(field, algorithm.operation->name);
  algorithm.command = parse_command(field);
  if (const auto copies = field.find("copies")) {
    if (algorithm.command) copies->fail("is only for a compiled variant");
    algorithm.copies = static_cast<int>(copies->whole(1, 64));
  }
  if (algorithm.command && algorithm.command->input) {
    check_input_form(field.require("input"), *algorithm.command->input, *algorithm.operation);
  }
  if (const auto reference = field.find("reference")) algorithm.reference = reference->flag();
  if (const auto samples = field.find("samples"))
    algorithm.samples = samples->whole(1, max_samples);
  if (const auto repetitions = field.find("repetitions")) {
    algorithm.repetitions = repetitions->whole(1, max_repetitions);
  }
  if (const auto workloads = field.find("workloads")) {
    for (const Field& name : workloads->items()) algorithm.workloads.add(name.text());
  }
  return algorithm;
}

}  // namespace

std::vector<Algorithm> parse_algorithms(const Field& field) {
  const Algorithm common = parse_common_keys(field);
  const nlohmann::json none = nlohmann::json::object();
  const Field written = field.find("options").value_or(Field(none, field.path_to("options")));
  const std::vector<OptionValues> options = parse_option_values(written, *common.operation);
  std::vector<std::size_t> sizes;
  sizes.reserve(options.size());
  for (const OptionValues& option : options) sizes.push_back(option.values.size());

  std::vector<Algorithm> algorithms;
  std::set<std::string> groups;
  for (const std::vector<std::size_t>& picks : combinations(written, sizes)) {
    Algorithm& algorithm = algorithms.emplace_back(common);
    Spellings spellings;
    std::string listed_parts;
    for (std::size_t position = 0; position < options.size(); ++position) {
      const auto& [option, values, is_list] = options[position];
      const Field& value = values[picks[position]];
      spellings[option] = set_option(*option, value, algorithm.options);
      algorithm.written_options[option->parameter.name] = value.json();
      if (is_list) listed_parts += "/" + spellings[option].text;
    }
    complete_options(written, *common.operation, algorithm.options);
    name_algorithm(field, spellings, listed_parts, algorithm);
    // A group has one reference.
    if (!groups.insert(algorithm.group).second) algorithm.reference = false;
  }
  return algorithms;
}

void check_variant(const Field& field, const Algorithm& algorithm) {
  const std::string& operation = algorithm.operation->name;
  const Variant* variant = find_variant(operation, algorithm.variant);
  if (algorithm.command) {
    if (variant == nullptr) return;
    field.require("variant").fail("is built in; give the command a name of its own");
  }
  if (variant == nullptr) {
    field.require("variant").fail(
        unknown_name("variant", algorithm.variant, variant_names(operation)));
  }
  if (!variant->knows(algorithm.options.connectivity)) {
    field.require("options")
        .require("connectivity")
        .fail(fmt::format("the variant \"{}\" knows only face{} connectivity", variant->name,
                          variant->face_only ? "" : " and full"));
  }
}

nlohmann::json options_in_full(const Algorithm& algorithm) {
  const ParameterValues& values = algorithm.options.parameters;
  nlohmann::json options = nlohmann::json::object();
  for (const Option& option : algorithm.operation->options) {
    const std::string& name = option.parameter.name;
    if (values.has(name) && (option.changes_result || algorithm.written_options.contains(name))) {
      options[name] = nlohmann::json::parse(option.parameter.to_json_text(values.value(name)));
    }
  }
  return options;
}

nlohmann::json definition_of(const Algorithm& algorithm) {
  nlohmann::json object = {{"operation", algorithm.operation->name},
                           {"variant", algorithm.variant},
                           {"label", algorithm.label}};
  if (!algorithm.written_options.empty()) object["options"] = algorithm.written_options;
  if (algorithm.command) add_command_keys(*algorithm.command, object);
  if (algorithm.copies != 1) object["copies"] = algorithm.copies;
  if (algorithm.reference) object["reference"] = true;
  if (algorithm.samples) object["samples"] = *algorithm.samples;
  if (algorithm.repetitions) object["repetitions"] = *algorithm.repetitions;
  return object;
}

nlohmann::json to_json(const Algorithm& algorithm) {
  nlohmann::json object = definition_of(algorithm);
  if (!algorithm.workloads.empty()) object["workloads"] = algorithm.workloads.in_order();
  return object;
}

}  // namespace ndevm::experiments
