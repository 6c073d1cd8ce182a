#include "inputs/shape_workload.hpp"

#include <fmt/format.h>

#include "inputs/wildcards.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

using generators::GeneratorInfo;

SweepableParameters parameters_of(const GeneratorInfo& info) {
  SweepableParameters parameters;
  for (const generators::ParameterInfo& each : info.parameters) parameters[each.name] = each.kind;
  return parameters;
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
    for (const std::string& key : names_in(parameters_of(info))) {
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

Workload read_shape_workload(const Field& field) {
  const GeneratorInfo* info = chosen_generator(field);
  std::vector<std::string> keys = {"files", "threshold"};
  if (info != nullptr) {
    keys = names_in(parameters_of(*info));
    keys.emplace_back("sweep");
  }
  // A generator's own parameter of this name comes first.
  const bool may_widen = !contains(keys, "cell_type");
  if (may_widen) keys.emplace_back("cell_type");
  keys.insert(keys.begin(), {"name", "generator", "samples", "facts"});
  field.allow_keys(keys);

  Workload workload{field.require("name").name(), field.json()};
  ShapeWorkload shapes;
  if (info == nullptr) {
    shapes.files = parse_files(field);
    const bool is_open = std::ranges::any_of(shapes.files, has_wildcards, &DataFile::path);
    const std::uint64_t most = is_open ? max_samples : shapes.files.size();
    workload.samples = field.find("samples") ? field.require("samples").whole(1, most) : most;
    workload.reads_files = true;
  } else {
    const SweepableParameters parameters = parameters_of(*info);
    workload = read_swept_workload(field, parameters);
    for (WorkloadStep& step : workload.steps) {
      use_parameters(field, parameters, step, [&](const nlohmann::json& values) {
        step.dimension = shapes.generators.emplace_back(info->name, values).dimension();
      });
    }
  }
  if (const auto type = field.find("cell_type"); type && may_widen) {
    shapes.cell_type = formats::parse_cell_type(
        type->choice("cell type", {"uint8", "uint16", "int16", "int32", "float32", "float64"}));
  }
  const auto facts = field.find("facts");
  workload.keeps_facts =
      facts ? facts->flag() : info == nullptr || info->form == generators::Form::scene;
  workload.details = std::move(shapes);
  return workload;
}

std::vector<DataFile> ShapeWorkload::files_of(std::uint64_t index, Operands operands) const {
  if (files.empty() || operands == Operands::scene) return files;
  if (operands != Operands::two_shapes) return {files.at(index)};
  return {files.at(index), files[(index + 1) % files.size()]};
}

}  // namespace ndevm::experiments
