#include "runner/manifest.hpp"

#include <fmt/chrono.h>

#include "hash.hpp"
#include "kind.hpp"
#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "runner/command_record.hpp"
#include "runner/sample_set.hpp"
#include "worker/lost_time.hpp"

namespace ndevm::experiments {
namespace {

std::string brief(const nlohmann::json& value) {
  constexpr std::size_t longest = 70;
  if (value.is_null()) return "absent";
  const std::string text = value.dump(-1, ' ', true);
  return text.size() > longest ? text.substr(0, longest) + "..." : text;
}

nlohmann::json member_or_null(const nlohmann::json& object, const std::string& key) {
  return object.contains(key) ? object[key] : nlohmann::json();
}

void list_differences(const std::string& path, const nlohmann::json& old,
                      const nlohmann::json& current, std::vector<std::string>& lines) {
  if (old == current) return;
  if (old.is_object() && current.is_object()) {
    nlohmann::json both = old;
    both.update(current);
    for (const auto& entry : both.items()) {
      list_differences(path + "." + entry.key(), member_or_null(old, entry.key()),
                       member_or_null(current, entry.key()), lines);
    }
  } else if (old.is_array() && current.is_array()) {
    for (std::size_t item = 0; item < std::max(old.size(), current.size()); ++item) {
      list_differences(fmt::format("{}[{}]", path, item), item < old.size() ? old[item] : nullptr,
                       item < current.size() ? current[item] : nullptr, lines);
    }
  } else {
    lines.push_back(fmt::format("\n  {}: {} there, {} here", path, brief(old), brief(current)));
  }
}

// What each compiled algorithm is, for a report that another program may write.
void record_summaries(const Spec& spec, nlohmann::json& manifest) {
  for (const Algorithm& algorithm : spec.algorithms) {
    for (const OperationInfo& operation : spec.kind->operations) {
      for (const auto& [name, summary] : operation.variants) {
        if (operation.name != algorithm.operation || name != algorithm.variant) continue;
        std::string text = operation.summary;
        text += text.empty() || summary.empty() ? summary : ". Variant: " + summary;
        if (!algorithm.written_options.empty())
          text += ". Options: " + algorithm.written_options.dump();
        manifest["summaries"][algorithm.label] = text;
      }
    }
  }
}

}  // namespace

nlohmann::json make_manifest(const Spec& spec, const RunRequest& request, Side& side) {
  const Program& program = side.program;
  nlohmann::json manifest = side.native->about();
  for (const std::string& measure : spec.measures) {
    const auto is_taken_by_worker = [&](const Algorithm& algorithm) {
      return !algorithm.is_outside() && contains(algorithm.measures, measure);
    };
    if (contains(manifest.at("available_measures"), measure) ||
        std::ranges::none_of(spec.algorithms, is_taken_by_worker))
      continue;
    throw InputError(fmt::format(
        "{}: this build cannot measure {}; it needs glibc, and for instructions also Valgrind's "
        "headers and no sanitizer",
        display_name(program), measure));
  }
  manifest.erase("available_measures");
  record_commands(spec, program, manifest);
  record_summaries(spec, manifest);
  spec.kind->describe_run(spec, program, manifest);
  if (!spec.inputs.is_null()) manifest["inputs"].update(spec.inputs);
  if (side.counting) manifest["counted_vector_path"] = side.counting->vector_path();
  manifest["format_version"] = analysis::kRunFormatVersion;
  manifest["spec"] = to_json(spec);
  manifest["program_digest"] = to_hex(std::hash<std::string>()(read_file(executable_of(program))));
  manifest["machines"][manifest.at("machine").get<std::string>()] = manifest.at("cpu");
  manifest["jobs"] = request.jobs;
  manifest["allowed_cpus"] = allowed_cpus();
  manifest["planned_samples"] = planned_samples(spec, request.shard);
  manifest["started"] = fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)));
  if (request.shard.count > 1) {
    manifest["shard"] = fmt::format("{}/{}", request.shard.index, request.shard.count);
  }
  return manifest;
}

Spec spec_in_manifest(const nlohmann::json& manifest, const std::filesystem::path& folder) {
  if (manifest.contains("imported_from")) {
    throw InputError(folder.string() +
                     ": was imported, so only its own tool can repeat it; "
                     "`ndevm import` joins several files");
  }
  try {
    Spec spec = parse_stored_spec(Field(manifest).require("spec"));
    spec.kind->upgrade(spec, manifest);
    return spec;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", analysis::manifest_path(folder).string(), error.what()));
  }
}

std::string manifest_differences(const nlohmann::json& old, const nlohmann::json& current,
                                 const std::vector<std::string>& keys) {
  constexpr std::size_t most_lines = 12;
  std::vector<std::string> lines;
  for (const std::string& key : keys) {
    list_differences(key, member_or_null(old, key), member_or_null(current, key), lines);
  }
  // A file that only one of them found may be one that a command has written since.
  const nlohmann::json scripts = member_or_null(old, "command_files");
  const nlohmann::json current_scripts = member_or_null(current, "command_files");
  for (const auto& [name, digest] : scripts.items()) {
    if (!current_scripts.contains(name)) continue;
    list_differences("command_files." + name, digest, current_scripts[name], lines);
  }
  std::string text;
  for (std::size_t line = 0; line < std::min(lines.size(), most_lines); ++line) text += lines[line];
  if (lines.size() > most_lines) text += fmt::format("\n  and {} more", lines.size() - most_lines);
  return text;
}

std::string absorb_manifest(nlohmann::json& manifest, const nlohmann::json& part) {
  manifest["jobs"] = std::max(manifest.value("jobs", 1), part.value("jobs", 1));
  if (part.contains("allowed_cpus")) {
    manifest["allowed_cpus"] =
        std::min(manifest.value("allowed_cpus", part["allowed_cpus"]), part["allowed_cpus"]);
  }
  manifest["machines"].update(part.value("machines", nlohmann::json::object()));

  // One model of CPU may have its vector instructions on one node and not on the next.
  std::string machine = part.value("machine", "");
  const std::string path = part.value("vector_path", "");
  auto paths = manifest.value("vector_paths", nlohmann::json::object());
  paths.emplace(manifest.value("machine", ""), manifest.value("vector_path", ""));
  paths.update(part.value("vector_paths", nlohmann::json::object()));
  if (path == "mixed") {
    manifest["vector_path"] = path;
  } else {
    if (paths.value(machine, path) != path) {
      machine += '-' + path;
      manifest["machines"][machine] = part.value("cpu", "");
    }
    paths[machine] = path;
    if (manifest.value("vector_path", "") != path) manifest["vector_path"] = "mixed";
  }
  if (paths.size() > 1) manifest["vector_paths"] = paths;
  return machine;
}

}  // namespace ndevm::experiments
