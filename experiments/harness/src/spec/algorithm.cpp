#include "spec/algorithm.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "ndevm/support/text.hpp"
#include "spec/value_lists.hpp"
#include "spec/workload.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

struct OptionValues {
  const Option* option;
  std::vector<Field> values;
  bool is_list = false;
};

/// In alphabetical order.
std::vector<OptionValues> parse_option_values(const Field& field, const OperationInfo& operation) {
  if (operation.options.empty() && !field.json().empty()) {
    field.fail(fmt::format("{} takes no options", operation.name));
  }
  std::vector<std::string> names;
  for (const Option& option : operation.options) names.push_back(option.parameter.name);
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
Option::Spelling set_option(const Option& option, const Field& written, ParameterValues& values) {
  const Parameter& parameter = option.parameter;
  values.set(parameter, written);
  if (option.spell) return option.spell(written, values);
  const Parameter::Value& value = values.value(parameter.name);
  std::string text = parameter.to_json_text(value);
  if (parameter.kind == ParameterKind::choice) {
    text = written.text();
  } else if (text.starts_with('[')) {
    text = fmt::format("{}", fmt::join(nlohmann::json::parse(text).get<std::vector<std::int64_t>>(),
                                       parameter.kind == ParameterKind::range ? ".." : "x"));
  }
  return {parameter.name + "=" + text, value == parameter.fallback};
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
  const std::string& operation = algorithm.operation;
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

std::vector<std::string> variants_of(const OperationInfo& operation) {
  std::vector<std::string> names(operation.variants.size());
  std::ranges::transform(operation.variants, names.begin(), &OperationInfo::Variant::name);
  return names;
}

const OperationInfo& operation_in(const Field& field,
                                  const std::vector<OperationInfo>& operations) {
  return *std::ranges::find(operations, field.require("operation").text(), &OperationInfo::name);
}

void complete_algorithm(const Field& written, const OperationInfo& operation,
                        Algorithm& algorithm) {
  ParameterValues& values = algorithm.options;
  algorithm.threads = algorithm.copies;
  for (const Option& option : operation.options) {
    const std::string& name = option.parameter.name;
    if (!values.has(name)) values.set_default(option.parameter, written);
    if (name == "threads" && option.spell)
      algorithm.threads *= static_cast<int>(values.integer(name));
  }
  for (const CallMeasure& measure : call_measures()) {
    // Valgrind would count only the calling thread.
    if (!measure.needs_valgrind || algorithm.threads == 1)
      algorithm.measures.push_back(measure.name);
  }
  algorithm.definition = {
      {"operation", operation.name}, {"variant", algorithm.variant}, {"label", algorithm.label}};
  if (!algorithm.written_options.empty())
    algorithm.definition["options"] = algorithm.written_options;
  if (algorithm.copies != 1) algorithm.definition["copies"] = algorithm.copies;
}

}  // namespace

Option tuning(Parameter declared) {
  Option option(std::move(declared));
  option.changes_result = false;
  return option;
}

Option threads_option() {
  Option option = tuning(Parameter::integer("threads", "the most threads to use", {1, 1024}, 1));
  option.spell = [](const Field&, ParameterValues& values) -> Option::Spelling {
    return {fmt::format("threads={}", values.integer("threads")), values.integer("threads") == 1};
  };
  return option;
}

Algorithm read_common_keys(const Field& entry, std::vector<std::string> own_keys) {
  own_keys.insert(own_keys.end(), {"label", "samples", "repetitions", "reference", "workloads"});
  entry.allow_keys(own_keys);
  Algorithm algorithm;
  if (const auto reference = entry.find("reference")) algorithm.reference = reference->flag();
  if (const auto samples = entry.find("samples"))
    algorithm.samples = samples->whole(1, max_samples);
  if (const auto repetitions = entry.find("repetitions")) {
    algorithm.repetitions = repetitions->whole(1, max_repetitions);
  }
  if (const auto workloads = entry.find("workloads")) {
    for (const Field& name : workloads->items()) algorithm.workloads.add(name.text());
  }
  return algorithm;
}

std::vector<std::string> read_command_words(const Field& field) {
  if (field.json().is_string()) {
    field.fail(R"(must be a list of words, as in ["python3", "label.py"]; no shell reads it)");
  }
  std::vector<std::string> words;
  for (const Field& word : field.items()) {
    words.push_back(word.text());
    if (words.front().empty()) word.fail("must name a program");
    if (words.back().find('\0') != std::string::npos) word.fail("must not hold a null character");
  }
  return words;
}

std::vector<Algorithm> read_variants(const Field& entry,
                                     const std::vector<OperationInfo>& operations,
                                     std::vector<std::string> own_keys) {
  own_keys.insert(own_keys.begin(), {"operation", "variant", "options", "copies"});
  Algorithm common = read_common_keys(entry, std::move(own_keys));
  const OperationInfo& operation = operation_in(entry, operations);
  common.operation = operation.name;
  common.variant = entry.find("variant") || operation.variants.empty()
                       ? entry.require("variant").name()
                       : operation.variants[0].name;
  if (const auto copies = entry.find("copies"))
    common.copies = static_cast<int>(copies->whole(1, 64));
  const nlohmann::json none = nlohmann::json::object();
  const Field written = entry.find("options").value_or(Field(none, entry.path_to("options")));
  const std::vector<OptionValues> options = parse_option_values(written, operation);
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
    name_algorithm(entry, spellings, listed_parts, algorithm);
    complete_algorithm(written, operation, algorithm);
    // A group has one reference.
    if (!groups.insert(algorithm.group).second) algorithm.reference = false;
  }
  return algorithms;
}

void check_variant(const Field& entry, const Algorithm& algorithm,
                   const std::vector<OperationInfo>& operations) {
  if (!entry.find("variant")) return;
  const std::vector<std::string> known = variants_of(operation_in(entry, operations));
  if (contains(known, algorithm.variant) != algorithm.is_outside()) return;
  entry.require("variant").fail(algorithm.is_outside()
                                    ? "is built in; give the command a name of its own"
                                    : unknown_name("variant", algorithm.variant, known));
}

nlohmann::json to_json(const Algorithm& algorithm) {
  nlohmann::json object = algorithm.definition;
  if (algorithm.reference) object["reference"] = true;
  if (algorithm.samples) object["samples"] = *algorithm.samples;
  if (algorithm.repetitions) object["repetitions"] = *algorithm.repetitions;
  if (!algorithm.workloads.empty()) object["workloads"] = algorithm.workloads.in_order();
  return object;
}

}  // namespace ndevm::experiments
