#include "spec/workload.hpp"

#include <fmt/format.h>

#include "inputs/wildcards.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

using generators::GeneratorInfo;

void parse_generated(const Field& field, const GeneratorInfo& info, Workload& workload) {
  nlohmann::json parameters = nlohmann::json::object();
  for (const std::string& name : parameter_names(info)) {
    const auto value = field.find(name);
    if (!value) continue;
    if (value->json().contains("values")) value->fail(R"(a list of values belongs under "sweep")");
    parameters[name] = value->json();
  }
  const auto add_step = [&](const SweepStep& step) {
    for (const auto& [name, value] : step) parameters[name] = parameter_value(info, name, value);
    try {
      workload.steps.emplace_back(info.name, parameters);
    } catch (const InputError& error) {
      const std::string cause = error.what();
      const bool is_swept = step.contains(cause.substr(0, cause.find(':')));
      throw InputError(field.path_to(is_swept ? "sweep." + cause : cause));
    }
  };
  const auto sweep = field.find("sweep");
  if (!sweep) return add_step({});
  workload.sweep = parse_sweep(*sweep, info);
  for (const SweepStep& step : workload.sweep) add_step(step);
}

Threshold parse_threshold(const Field& field, Threshold otherwise) {
  const auto threshold = field.find("threshold");
  if (!threshold) return otherwise;
  if (threshold->json().is_number_integer()) return threshold->json().get<long double>();
  return threshold->number();
}

std::vector<DataFile> parse_files(const Field& field) {
  const Threshold common = parse_threshold(field, {});
  std::vector<DataFile> files;
  const Field list = field.require("files");
  for (const Field& entry : list.json().is_string() ? std::vector{list} : list.items()) {
    if (entry.json().is_string()) {
      files.push_back({entry.text(), common, entry.path()});
    } else {
      entry.allow_keys({"file", "threshold"});
      files.push_back({entry.require("file").text(), parse_threshold(entry, common), entry.path()});
    }
    if (files.back().path.empty()) entry.fail("names no file");
  }
  return files;
}

/// Null for `files`.
const GeneratorInfo* chosen_generator(const Field& field) {
  const std::vector<GeneratorInfo>& infos = generators::all_generators();
  std::vector<std::string> names = {"files"};
  std::vector<std::string> any_key = {"name",  "generator", "samples",   "facts",
                                      "sweep", "files",     "threshold", "cell_type"};
  for (const GeneratorInfo& info : infos) {
    names.push_back(info.name);
    for (const std::string& key : parameter_names(info)) {
      if (!contains(any_key, key)) any_key.push_back(key);
    }
  }
  // A misspelt "generator" should be met with its nearest name.
  if (!field.find("generator")) field.allow_keys(any_key);
  const std::string name = field.require("generator").choice("generator", names);
  const auto found = std::ranges::find(infos, name, &GeneratorInfo::name);
  return found == infos.end() ? nullptr : &*found;
}

}  // namespace

Workload parse_workload(const Field& field) {
  const GeneratorInfo* info = chosen_generator(field);
  std::vector<std::string> keys = {"files", "threshold"};
  if (info != nullptr) {
    keys = parameter_names(*info);
    keys.emplace_back("sweep");
  }
  // A generator's own parameter of this name comes first.
  const bool may_widen = !contains(keys, "cell_type");
  if (may_widen) keys.emplace_back("cell_type");
  keys.insert(keys.begin(), {"name", "generator", "samples", "facts"});
  field.allow_keys(keys);

  Workload workload{field.require("name").name(), field.json()};
  const auto samples = field.find("samples");
  if (info == nullptr) {
    workload.files = parse_files(field);
    const bool is_open = std::ranges::any_of(workload.files, has_wildcards, &DataFile::path);
    const std::uint64_t most = is_open ? max_samples : workload.files.size();
    workload.samples = samples ? samples->whole(1, most) : most;
  } else {
    parse_generated(field, *info, workload);
    if (samples) workload.samples = samples->whole(1, max_samples / workload.step_count());
  }
  if (const auto type = field.find("cell_type"); type && may_widen) {
    workload.cell_type = formats::parse_cell_type(
        type->choice("cell type", {"uint8", "uint16", "int16", "int32", "float32", "float64"}));
  }
  const auto facts = field.find("facts");
  workload.keeps_facts =
      facts ? facts->flag() : info == nullptr || info->form == generators::Form::scene;
  return workload;
}

std::vector<DataFile> Workload::files_of(std::uint64_t index, Operands operands) const {
  if (files.empty() || operands == Operands::scene) return files;
  if (operands != Operands::two_shapes) return {files.at(index)};
  return {files.at(index), files[(index + 1) % files.size()]};
}

std::string Workload::absent_file(std::uint64_t index, Operands operands,
                                  const std::filesystem::path& data) const {
  for (const DataFile& file : files_of(index, operands)) {
    if (!std::filesystem::exists(data / file.path)) return file.path;
  }
  return {};
}

}  // namespace ndevm::experiments
