#include "spec/algorithm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "ndevm/support/text.hpp"
#include "spec/value_lists.hpp"
#include "spec/workload.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t max_threads = 1024;

/// From [2, 1, 3], or "2,1,3" as on the command line.
AxisOrder parse_axis_order(const Field& field) {
  const nlohmann::json list = field.json().is_string()
                                  ? nlohmann::json::parse("[" + field.text() + "]", nullptr, false)
                                  : field.json();
  std::vector<int> axes;
  if (list.is_array()) {
    for (const nlohmann::json& axis : list) {
      const bool in_range = axis.is_number_integer() && axis >= 1 && axis <= max_dimension;
      axes.push_back(in_range ? axis.get<int>() - 1 : -1);
    }
  }
  try {
    return AxisOrder(axes);
  } catch (const std::invalid_argument&) {
    field.fail("must list each axis from 1 to n once, as in [2, 1, 3]");
  }
}

void set_option(const std::string& name, const Field& value, Options& options) {
  if (name == "connectivity") {
    const bool full = value.choice("connectivity", {"face", "full"}) == "full";
    options.connectivity = full ? Connectivity::full : Connectivity::face;
  } else if (name == "model") {
    const bool oudb = value.choice("model", {"oudb", "cudb"}) == "oudb";
    options.model = oudb ? BoxModel::oudb : BoxModel::cudb;
  } else if (name == "order") {
    options.order = parse_axis_order(value);
  } else if (name == "threads") {
    options.threads = static_cast<int>(value.whole(1, max_threads));
  }
}

struct OptionValues {
  std::string name;
  std::vector<Field> values;
  bool is_list = false;
};

std::vector<OptionValues> parse_option_values(const Field& field, const Operation& operation) {
  if (operation.options.empty() && !field.json().empty()) {
    field.fail(fmt::format("{} takes no options", operation.name));
  }
  field.allow_keys(operation.options);
  std::vector<OptionValues> options;
  for (const auto& entry : field.json().items()) {
    const auto value = field.find(entry.key());
    if (!value) continue;
    if (value->json().is_array() && entry.key() != "order") {
      value->fail(R"(must be one value, or a list as in {"values": [...]})");
    }
    const bool is_list = value->json().is_object();
    options.push_back(
        {entry.key(), is_list ? listed_values(*value) : std::vector{*value}, is_list});
  }
  return options;
}

std::string axis_digits(const AxisOrder& order) {
  std::string digits;
  for (int position = 0; position < order.dimension(); ++position) {
    digits += std::to_string(order[position] + 1);
  }
  return digits;
}

/// The options that make the result differ from the default one.
std::string result_suffix(const Options& options) {
  std::string suffix;
  if (options.model == BoxModel::oudb) suffix += "/oudb";
  if (options.connectivity == Connectivity::full) suffix += "/full";
  if (options.order && !options.order->is_natural()) {
    suffix += "/order=" + axis_digits(*options.order);
  }
  return suffix;
}

/// As in "/threads=2". A label that the spec gives gains this for each option that lists values.
std::string label_part(const std::string& name, const Field& value, const Options& options) {
  if (name == "threads") return fmt::format("/threads={}", options.threads);
  if (name == "order" && options.order) return "/order=" + axis_digits(*options.order);
  return "/" + value.text();
}

/// `label_parts` goes after a label that the spec gives.
void name_algorithm(const Field& field, const std::string& label_parts, Algorithm& algorithm) {
  const std::string& operation = algorithm.operation->name;
  algorithm.group = operation + result_suffix(algorithm.options);
  algorithm.label = operation + "/" + algorithm.variant + result_suffix(algorithm.options);
  if (algorithm.options.threads != 1) {
    algorithm.label += fmt::format("/threads={}", algorithm.options.threads);
  }
  if (const auto label = field.find("label")) {
    // The whole label is read again from the manifest, so it too must be a name.
    const nlohmann::json whole = label->name() + label_parts;
    algorithm.label = Field(whole, field.path_to("label")).name();
  }
}

/// What all combinations of an entry's options have in common.
Algorithm parse_common_keys(const Field& field) {
  field.allow_keys({"operation", "variant", "label", "options", "samples", "repetitions",
                    "reference", "workloads", "command", "input", "warm_up"});
  Algorithm algorithm;
  algorithm.operation =
      find_operation(field.require("operation").choice("operation", operation_names()));
  const std::string& operation = algorithm.operation->name;
  const auto variant = field.find("variant");
  algorithm.variant = variant ? variant->name() : variant_names(operation).front();
  algorithm.command = parse_command(field);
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
  const auto written = field.find("options");
  std::vector<OptionValues> options;
  if (written) options = parse_option_values(*written, *common.operation);
  std::vector<std::size_t> sizes;
  sizes.reserve(options.size());
  for (const OptionValues& option : options) sizes.push_back(option.values.size());

  std::vector<Algorithm> algorithms;
  std::set<std::string> groups;
  for (const std::vector<std::size_t>& picks : combinations(written.value_or(field), sizes)) {
    Algorithm& algorithm = algorithms.emplace_back(common);
    std::string label_parts;
    for (std::size_t position = 0; position < options.size(); ++position) {
      const OptionValues& option = options[position];
      const Field& value = option.values[picks[position]];
      set_option(option.name, value, algorithm.options);
      algorithm.written_options[option.name] = value.json();
      if (option.is_list) label_parts += label_part(option.name, value, algorithm.options);
    }
    name_algorithm(field, label_parts, algorithm);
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
  if (variant->face_only && algorithm.options.connectivity == Connectivity::full) {
    field.require("options")
        .require("connectivity")
        .fail(fmt::format("the variant \"{}\" knows only face connectivity", variant->name));
  }
}

nlohmann::json definition_of(const Algorithm& algorithm) {
  nlohmann::json object = {{"operation", algorithm.operation->name},
                           {"variant", algorithm.variant},
                           {"label", algorithm.label}};
  if (!algorithm.written_options.empty()) object["options"] = algorithm.written_options;
  if (algorithm.command) add_command_keys(*algorithm.command, object);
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
