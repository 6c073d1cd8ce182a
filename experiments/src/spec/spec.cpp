#include "spec/spec.hpp"

#include <fmt/format.h>

#include <limits>
#include <set>

#include "ndevm/analysis/report.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t any_whole_number = std::numeric_limits<std::uint64_t>::max();

Limits parse_limits(const Field& field) {
  field.allow_keys({"seconds", "memory_mb"});
  Limits limits;
  if (const auto seconds = field.find("seconds")) {
    limits.seconds = seconds->number();
    if (limits.seconds <= 0 || limits.seconds > 1e7) seconds->fail("must be above 0, up to 1e7");
  }
  if (const auto memory = field.find("memory_mb")) limits.memory_mb = memory->whole(1, 1 << 30);
  return limits;
}

void parse_settings(const Field& root, Spec& spec) {
  if (root.find("format_version")) root.check_format_version(spec_format_version);
  root.allow_keys({"format_version", "name", "description", "seed", "repetitions", "measures",
                   "limits", "workloads", "algorithms", "report"});
  if (const auto name = root.find("name")) spec.name = name->name();
  if (const auto description = root.find("description")) spec.description = description->text();
  if (const auto seed = root.find("seed")) spec.seed = seed->whole(0, any_whole_number);
  if (const auto count = root.find("repetitions")) {
    spec.repetitions = count->whole(1, max_repetitions);
  }
  if (const auto measures = root.find("measures")) {
    spec.measures.clear();
    for (const Field& measure : measures->items()) {
      spec.measures.push_back(measure.choice("measure", {"time", "instructions", "memory"}));
    }
  }
  if (const auto limits = root.find("limits")) spec.limits = parse_limits(*limits);
  if (const auto report = root.find("report")) spec.report = report->json();
}

void check_against_workloads(const Field& field, const Algorithm& algorithm, const Spec& spec) {
  if (const auto names = field.find("workloads")) {
    for (const Field& name : names->items()) (void)name.choice("workload", spec.workload_names());
  }
  const std::optional<AxisOrder>& order = algorithm.options.order;
  if (!order) return;
  for (const Workload& workload : spec.workloads) {
    if (shape_count(workload, algorithm) == 0) continue;
    for (const generators::Generator& step : workload.steps) {
      if (step.dimension() == order->dimension()) continue;
      field.require("options").require("order").fail(fmt::format(
          R"(has {} axes, but workload "{}" has {}; "workloads" limits an algorithm to some)",
          order->dimension(), workload.name, step.dimension()));
    }
  }
}

}  // namespace

std::vector<std::string> Spec::workload_names() const {
  std::vector<std::string> names(workloads.size());
  std::ranges::transform(workloads, names.begin(), &Workload::name);
  return names;
}

std::vector<std::string> Spec::labels() const {
  std::vector<std::string> names(algorithms.size());
  std::ranges::transform(algorithms, names.begin(), &Algorithm::label);
  return names;
}

std::size_t Spec::workload_position(const std::string& workload) const {
  const auto found = std::ranges::find(workloads, workload, &Workload::name);
  if (found != workloads.end()) return found - workloads.begin();
  throw InputError(unknown_name("workload", workload, workload_names()));
}

std::size_t Spec::label_position(const std::string& label) const {
  const auto found = std::ranges::find(algorithms, label, &Algorithm::label);
  if (found != algorithms.end()) return found - algorithms.begin();
  throw InputError(unknown_name("label", label, labels()));
}

std::uint64_t shape_count(const Workload& workload, const Algorithm& algorithm) {
  if (!algorithm.workloads.empty() && !contains(algorithm.workloads, workload.name)) return 0;
  if (!workload.files.empty() && algorithm.operation->operands == Operands::scene) return 1;
  return std::min(workload.samples, algorithm.samples.value_or(max_samples)) *
         workload.step_count();
}

Spec parse_stored_spec(const Field& field) {
  Spec spec;
  parse_settings(field, spec);
  std::set<std::string> names;
  for (const Field& entry : field.require("workloads").items()) {
    spec.workloads.push_back(parse_workload(entry));
    const std::string& name = spec.workloads.back().name;
    if (!names.insert(name).second) {
      entry.require("name").fail(fmt::format("another workload is named \"{}\"", name));
    }
  }
  std::set<std::string> labels;
  std::set<std::string> groups_with_reference;
  for (const Field& entry : field.require("algorithms").items()) {
    const Algorithm& algorithm = spec.algorithms.emplace_back(parse_algorithm(entry));
    check_against_workloads(entry, algorithm, spec);
    if (!labels.insert(algorithm.label).second) {
      entry.fail(
          fmt::format(R"(another algorithm has the label "{}"; give this one its own "label")",
                      algorithm.label));
    }
    if (algorithm.reference && !groups_with_reference.insert(algorithm.group).second) {
      entry.require("reference").fail(fmt::format("{} already has a reference", algorithm.group));
    }
  }
  return spec;
}

Spec parse_spec(const nlohmann::json& document) {
  const Field root(document);
  Spec spec = parse_stored_spec(root);
  const std::vector<Field> entries = root.require("algorithms").items();
  for (std::size_t position = 0; position < entries.size(); ++position) {
    check_variant(entries[position], spec.algorithms[position]);
  }
  if (!spec.report.is_null()) {
    analysis::validate_report_spec(spec.report, spec.workload_names(), spec.labels());
  }
  return spec;
}

nlohmann::json to_json(const Spec& spec) {
  nlohmann::json object = {{"format_version", spec_format_version},
                           {"seed", spec.seed},
                           {"repetitions", spec.repetitions},
                           {"measures", spec.measures},
                           {"limits", {{"seconds", spec.limits.seconds}}}};
  if (!spec.name.empty()) object["name"] = spec.name;
  if (!spec.description.empty()) object["description"] = spec.description;
  if (spec.limits.memory_mb != 0) object["limits"]["memory_mb"] = spec.limits.memory_mb;
  for (const Workload& workload : spec.workloads) {
    object["workloads"].push_back(workload.definition);
    object["workloads"].back()["samples"] = workload.samples;
  }
  for (const Algorithm& algorithm : spec.algorithms) {
    object["algorithms"].push_back(to_json(algorithm));
  }
  if (!spec.report.is_null()) object["report"] = spec.report;
  return object;
}

}  // namespace ndevm::experiments
