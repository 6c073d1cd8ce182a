// Experiments on plain commands, as a kind of the harness. docs/specs.md is the reference.
#include <fmt/format.h>

#include <cmath>

#include "commands/command_input.hpp"
#include "commands/command_subject.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

/// Nothing declares them, so a parameter is whole if all the numbers written for it are.
SweepableParameters parameters_in_sweep(const Field& workload) {
  SweepableParameters parameters;
  for (const auto& [name, values] : workload.members_of("sweep")) {
    if (name == "steps" || name == "spacing") continue;
    if (!is_placeholder_name(name) || name == "seed" || name == "input") {
      values.fail(
          "a parameter's name is letters, digits and underscores, and is not seed or input");
    }
    parameters[name] = ParameterKind::integer;
    for (const nlohmann::json& value : values.json().flatten()) {
      if (!value.is_number() || std::fmod(value.get<double>(), 1) != 0)
        parameters[name] = ParameterKind::share;
    }
  }
  return parameters;
}

void check_placeholders(const Field& command, const Workload& workload, bool has_input) {
  Placeholders values = placeholders_of(workload, 0, 0);
  if (has_input) values["input"];
  for (const Field& word : command.items()) {
    try {
      fill_placeholders(word.text(), values);
    } catch (const InputError& error) {
      word.fail(fmt::format("in workload \"{}\", {}", workload.name, error.what()));
    }
  }
}

/// What is measured is the commands' source, so the run is of their commit and not of ndevm's.
void record_commit_of(const std::filesystem::path& folder, nlohmann::json& manifest) {
  const auto git = [&](std::vector<std::string> words) {
    if (find_on_path("git").empty()) return std::string();
    words.insert(words.begin(), {"git", "--no-optional-locks"});
    const Completion done = run_to_end({.words = words, .folder = folder});
    return std::string(done.ok() ? trim(done.out) : "");
  };
  const std::string commit = git({"rev-parse", "--verify", "--quiet", "HEAD"});
  manifest["commit"] = commit.empty() ? "unknown" : commit;
  manifest["commit_subject"] =
      git({"log", "-1", "--no-show-signature", "--encoding=UTF-8", "--format=%s"});
  manifest["dirty"] = !git({"status", "--porcelain", "--untracked-files=no"}).empty();
}

class CommandKind final : public Kind {
 public:
  CommandKind() {
    measures = {"time", "resident_memory", "instructions"};
    default_measures = {"time", "resident_memory"};
    has_long_calls = true;
  }

  bool claims(const Field& algorithm) const override { return algorithm.find("run").has_value(); }

  Workload read_workload(const Field& entry) const override {
    if (const auto generator = entry.find("generator")) {
      generator->fail(
          R"(makes shapes, which "run" does not take; see "command" in docs/extending.md)");
    }
    entry.allow_keys({"name", "sweep", "samples", "prepare", "size"});
    const SweepableParameters parameters = parameters_in_sweep(entry);
    Workload workload = read_swept_workload(entry, parameters);
    const auto named = entry.find("size");
    if (!named && parameters.size() > 1) {
      entry.fail(fmt::format(R"(sweeps several parameters; say which is x, as in "size": "{}")",
                             parameters.begin()->first));
    }
    const std::string size = named                ? named->choice("parameter", names_in(parameters))
                             : parameters.empty() ? ""
                                                  : parameters.begin()->first;
    for (WorkloadStep& step : workload.steps) {
      step.size = size.empty() ? 0 : step.parameters.at(size);
      if (*step.size < 0)
        entry.require("sweep").require(size).fail("is the size, so it cannot be negative");
    }
    workload.details = size;
    if (const auto prepare = entry.find("prepare")) {
      workload.command = read_command_words(*prepare);
      check_placeholders(*prepare, workload, false);
    }
    return workload;
  }

  std::vector<Algorithm> read_algorithms(const Field& entry) const override {
    Algorithm algorithm = read_common_keys(entry, {"run", "group"});
    algorithm.command = read_command_words(entry.require("run"));
    algorithm.label = entry.find("label").value_or(entry.require("run").items()[0]).name();
    algorithm.variant = algorithm.label;
    algorithm.operation = entry.find("group") ? entry.require("group").name() : "command";
    algorithm.group = algorithm.operation;
    algorithm.definition = {{"label", algorithm.label}, {"run", algorithm.command}};
    if (entry.find("group")) algorithm.definition["group"] = algorithm.group;
    algorithm.threads = 0;
    algorithm.measures = measures;
    return {algorithm};
  }

  void check_fit(const Field& entry, const Algorithm& algorithm,
                 std::span<const Workload* const> workloads) const override {
    const Field run = entry.require("run");
    const bool takes_input = std::ranges::any_of(algorithm.command, [](const std::string& word) {
      return word.find("{input}") != std::string::npos;
    });
    for (const Workload* workload : workloads) {
      check_placeholders(run, *workload, !workload->command.empty());
      // Inputs are prepared ahead, so any other file that "prepare" writes may be a later one's.
      if (takes_input || workload->command.empty()) continue;
      run.fail(fmt::format(
          R"(has no {{input}}, so it would not get what "prepare" prints in workload "{}")",
          workload->name));
    }
  }

  void describe_run(const Spec& spec, const Program& program,
                    nlohmann::json& manifest) const override {
    if (contains(spec.measures, "instructions") && find_on_path("valgrind").empty()) {
      throw InputError("counting instructions needs valgrind on the PATH");
    }
    // How ndevm was built says nothing of the commands.
    for (const char* key : {"compiler", "flags", "engine_flags", "libraries", "unoptimised",
                            "vector_path", "timer_floor_ns"}) {
      manifest.erase(key);
    }
    record_commit_of(command_folder_of(spec, program), manifest);
    manifest["process_start_ns"] = process_start_ns();
    NameList sizes;
    for (const Workload& workload : spec.workloads)
      sizes.add(std::any_cast<std::string>(workload.details));
    if (sizes.in_order().size() == 1 && !sizes.contains(""))
      manifest["inputs"]["size"] = sizes.in_order()[0];
  }

  std::unique_ptr<Specimen> make_input(const Source& source, std::uint64_t index,
                                       const Algorithm& /*algorithm*/,
                                       Launcher& launcher) const override {
    return make_command_input(source, index, launcher);
  }
};

const KindRegistration command_kind([] { return std::make_unique<CommandKind>(); });

}  // namespace
}  // namespace ndevm::experiments
