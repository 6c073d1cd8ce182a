#include "spec/algorithm.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ndevm/support/text.hpp"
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

Options parse_options(const Field& field, const Operation& operation) {
  if (operation.options.empty() && !field.json().empty()) {
    field.fail(fmt::format("{} takes no options", operation.name));
  }
  field.allow_keys(operation.options);
  Options options;
  if (const auto value = field.find("connectivity")) {
    const bool full = value->choice("connectivity", {"face", "full"}) == "full";
    options.connectivity = full ? Connectivity::full : Connectivity::face;
  }
  if (const auto value = field.find("model")) {
    const bool oudb = value->choice("model", {"oudb", "cudb"}) == "oudb";
    options.model = oudb ? BoxModel::oudb : BoxModel::cudb;
  }
  if (const auto value = field.find("order")) options.order = parse_axis_order(*value);
  if (const auto value = field.find("threads")) {
    options.threads = static_cast<int>(value->whole(1, max_threads));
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

}  // namespace

Algorithm parse_algorithm(const Field& field) {
  field.allow_keys({"operation", "variant", "label", "options", "samples", "repetitions",
                    "reference", "workloads"});
  Algorithm algorithm;
  algorithm.operation =
      find_operation(field.require("operation").choice("operation", operation_names()));
  const std::string& operation = algorithm.operation->name;
  const auto variant = field.find("variant");
  algorithm.variant = variant ? variant->name() : variant_names(operation).front();

  if (const auto options = field.find("options")) {
    algorithm.options = parse_options(*options, *algorithm.operation);
    algorithm.written_options = options->json();
  }
  algorithm.group = operation + result_suffix(algorithm.options);
  algorithm.label = operation + "/" + algorithm.variant + result_suffix(algorithm.options);
  if (algorithm.options.threads != 1) {
    algorithm.label += fmt::format("/threads={}", algorithm.options.threads);
  }
  if (const auto label = field.find("label")) algorithm.label = label->name();
  if (const auto reference = field.find("reference")) algorithm.reference = reference->flag();
  if (const auto samples = field.find("samples"))
    algorithm.samples = samples->whole(1, max_samples);
  if (const auto repetitions = field.find("repetitions")) {
    algorithm.repetitions = repetitions->whole(1, max_repetitions);
  }
  if (const auto workloads = field.find("workloads")) {
    for (const Field& name : workloads->items()) algorithm.workloads.push_back(name.text());
  }
  return algorithm;
}

void check_variant(const Field& field, const Algorithm& algorithm) {
  const std::string& operation = algorithm.operation->name;
  const Variant* variant = find_variant(operation, algorithm.variant);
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

nlohmann::json to_json(const Algorithm& algorithm) {
  nlohmann::json object = {{"operation", algorithm.operation->name},
                           {"variant", algorithm.variant},
                           {"label", algorithm.label}};
  if (!algorithm.written_options.empty()) object["options"] = algorithm.written_options;
  if (algorithm.reference) object["reference"] = true;
  if (algorithm.samples) object["samples"] = *algorithm.samples;
  if (algorithm.repetitions) object["repetitions"] = *algorithm.repetitions;
  if (!algorithm.workloads.empty()) object["workloads"] = algorithm.workloads;
  return object;
}

}  // namespace ndevm::experiments
