#include "spec/spec.hpp"

#include <fmt/format.h>

#include <limits>
#include <set>

#include "kind.hpp"
#include "ndevm/analysis/report.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t any_whole_number = std::numeric_limits<std::uint64_t>::max();

CallLimits parse_limits(const Field& field) {
  field.allow_keys({"seconds", "memory_mb"});
  CallLimits limits;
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
                   "limits", "check", "inputs", "workloads", "algorithms", "report"});
  spec.kind = &kind_of(root.require("algorithms").items().front());
  spec.measures = spec.kind->default_measures;
  if (const auto name = root.find("name")) spec.name = name->name();
  if (const auto description = root.find("description")) spec.description = description->text();
  if (const auto seed = root.find("seed")) spec.seed = seed->whole(0, any_whole_number);
  if (const auto count = root.find("repetitions")) {
    spec.repetitions = count->whole(1, max_repetitions);
  }
  if (const auto measures = root.find("measures")) {
    spec.measures.clear();
    for (const Field& measure : measures->items()) {
      spec.measures.push_back(spec.measure_named(measure.text(), measure.path()));
    }
  }
  if (const auto limits = root.find("limits")) spec.limits = parse_limits(*limits);
  if (const auto check = root.find("check")) {
    spec.check = check->flag();
    if (!spec.check && !spec.kind->operations.empty())
      check->fail("an operation's results are always checked");
  }
  if (const auto inputs = root.find("inputs")) {
    inputs->allow_keys({"one", "many", "size"});
    for (const auto& [key, word] : root.members_of("inputs")) spec.inputs[key] = word.name();
  }
  if (const auto report = root.find("report")) spec.report = report->json();
}

/// Those that the entry names. A look-up, so that no algorithm needs a pass over all workloads.
std::vector<const Workload*> named_workloads(const Field& entry, const Spec& spec,
                                             const std::map<std::string, std::size_t>& positions) {
  std::vector<const Workload*> named;
  for (const Field& name : entry.items_of("workloads")) {
    const auto found = positions.find(name.text());
    if (found == positions.end())
      name.fail(unknown_name("workload", name.text(), spec.workload_names()));
    named.push_back(&spec.workloads[found->second]);
  }
  return named;
}

enum class Variants { any, of_this_build };

Spec parse_any_spec(const Field& root, Variants variants) {
  Spec spec;
  parse_settings(root, spec);
  std::map<std::string, std::size_t> positions;
  for (const Field& entry : root.require("workloads").items()) {
    const std::string& name = spec.workloads.emplace_back(spec.kind->read_workload(entry)).name;
    if (!positions.emplace(name, positions.size()).second) {
      entry.require("name").fail(fmt::format("another workload is named \"{}\"", name));
    }
  }
  std::vector<const Workload*> all;
  for (const Workload& workload : spec.workloads) all.push_back(&workload);
  std::set<std::string> labels;
  std::set<std::string> groups_with_reference;
  for (const Field& entry : root.require("algorithms").items()) {
    if (&kind_of(entry) != spec.kind) {
      entry.fail("takes another kind of input than the first algorithm; give it a spec of its own");
    }
    const std::vector<const Workload*> named = named_workloads(entry, spec, positions);
    for (Algorithm& algorithm : spec.kind->read_algorithms(entry)) {
      if (variants == Variants::of_this_build)
        check_variant(entry, algorithm, spec.kind->operations);
      spec.kind->check_fit(entry, algorithm, named.empty() ? all : named);
      if (!labels.insert(algorithm.label).second) {
        entry.fail(
            fmt::format(R"(another algorithm has the label "{}"; give this one its own "label")",
                        algorithm.label));
      }
      if (algorithm.reference && !groups_with_reference.insert(algorithm.group).second) {
        entry.require("reference").fail(fmt::format("{} already has a reference", algorithm.group));
      }
      spec.algorithms.push_back(std::move(algorithm));
    }
  }
  return spec;
}

}  // namespace

bool Spec::has_commands() const { return std::ranges::any_of(algorithms, &Algorithm::is_outside); }

std::string Spec::measure_named(const std::string& measure, const std::string& place) const {
  if (contains(kind->measures, measure)) return measure;
  // A command has only the one measure of memory.
  if (measure == "memory" && contains(kind->measures, "resident_memory")) return "resident_memory";
  throw InputError(place + ": " + unknown_name("measure", measure, kind->measures));
}

std::filesystem::path command_folder_of(const Spec& spec, const Program& program) {
  if (!spec.command_folder) return {};
  return program.command_folder.empty() ? *spec.command_folder : absolute(program.command_folder);
}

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

std::uint64_t input_count(const Workload& workload, const Algorithm& algorithm) {
  if (!algorithm.workloads.empty() && !algorithm.workloads.contains(workload.name)) return 0;
  if (workload.reads_files && algorithm.takes_all_files) return 1;
  return std::min(workload.samples, algorithm.samples.value_or(max_samples)) *
         workload.steps.size();
}

Spec parse_stored_spec(const Field& field) { return parse_any_spec(field, Variants::any); }

Spec parse_spec(const nlohmann::json& document) {
  Spec spec = parse_any_spec(Field(document), Variants::of_this_build);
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
  if (!spec.check) object["check"] = false;
  if (!spec.inputs.is_null()) object["inputs"] = spec.inputs;
  if (!spec.report.is_null()) object["report"] = spec.report;
  return object;
}

}  // namespace ndevm::experiments
