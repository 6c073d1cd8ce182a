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

/// What algorithms are checked against, so that none needs a pass over all workloads.
class KnownWorkloads {
 public:
  void add(const Field& entry, const Workload& workload) {
    if (!names_.add(workload.name)) {
      entry.require("name").fail(fmt::format("another workload is named \"{}\"", workload.name));
    }
    std::set<int>& dimensions = dimensions_of_[workload.name];
    for (const generators::Generator& step : workload.steps) {
      dimensions.insert(step.dimension());
      if (all_dimensions_.insert(step.dimension()).second)
        one_of_each_dimension_.add(workload.name);
    }
  }

  void check_names(const Field& entry) const {
    for (const Field& name : entry.items_of("workloads")) {
      if (names_.contains(name.text())) continue;
      name.fail(unknown_name("workload", name.text(), names_.in_order()));
    }
  }

  void check_dimensions(const Field& entry, const Algorithm& algorithm) const {
    if (const std::optional<AxisOrder>& order = algorithm.options.order) {
      check_fits(entry, algorithm, "order", "has", order->dimension());
    }
    if (const std::optional<int> meant = algorithm.options.connectivity_dimension) {
      check_fits(entry, algorithm, "connectivity", "is for", *meant);
    }
  }

 private:
  void check_fits(const Field& entry, const Algorithm& algorithm, const char* option,
                  const char* verb, int axes) const {
    const NameList& met =
        algorithm.workloads.empty() ? one_of_each_dimension_ : algorithm.workloads;
    for (const std::string& name : met.in_order()) {
      for (const int dimension : dimensions_of_.at(name)) {
        if (dimension == axes) continue;
        entry.require("options").require(option).fail(fmt::format(
            R"({} {} axes, but workload "{}" has {}; "workloads" limits an algorithm to some)",
            verb, axes, name, dimension));
      }
    }
  }

  NameList names_;
  std::map<std::string, std::set<int>> dimensions_of_;
  std::set<int> all_dimensions_;
  NameList one_of_each_dimension_;
};

enum class Variants { any, of_this_build };

Spec parse_any_spec(const Field& root, Variants variants) {
  Spec spec;
  parse_settings(root, spec);
  KnownWorkloads known;
  for (const Field& entry : root.require("workloads").items()) {
    known.add(entry, spec.workloads.emplace_back(parse_workload(entry)));
  }
  std::set<std::string> labels;
  std::set<std::string> groups_with_reference;
  for (const Field& entry : root.require("algorithms").items()) {
    std::vector<Algorithm> algorithms = parse_algorithms(entry);
    known.check_names(entry);
    for (Algorithm& algorithm : algorithms) {
      if (variants == Variants::of_this_build) check_variant(entry, algorithm);
      known.check_dimensions(entry, algorithm);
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

bool Spec::has_commands() const {
  return std::ranges::any_of(algorithms, [](const Algorithm& one) { return bool(one.command); });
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

std::uint64_t shape_count(const Workload& workload, const Algorithm& algorithm) {
  if (!algorithm.workloads.empty() && !algorithm.workloads.contains(workload.name)) return 0;
  if (!workload.files.empty() && algorithm.operation->operands == Operands::scene) return 1;
  return std::min(workload.samples, algorithm.samples.value_or(max_samples)) *
         workload.step_count();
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
  if (!spec.report.is_null()) object["report"] = spec.report;
  return object;
}

}  // namespace ndevm::experiments
