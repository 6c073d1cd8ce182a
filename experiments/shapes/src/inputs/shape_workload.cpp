#include "inputs/shape_workload.hpp"

#include <fmt/format.h>

#include "inputs/wildcards.hpp"
#include "ndevm/formats/read_options.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

using generators::GeneratorInfo;

SweepableParameters parameters_of(const GeneratorInfo& info) {
  SweepableParameters parameters;
  for (const generators::ParameterInfo& each : info.parameters) parameters[each.name] = each.kind;
  return parameters;
}

std::vector<std::string> with_reading_keys(std::vector<std::string> keys) {
  for (const formats::ReadOption& option : formats::read_option_table())
    keys.emplace_back(option.key);
  return keys;
}

std::vector<DataFile> parse_files(const Field& field) {
  const Field list = field.require("files");
  const std::vector<Field> entries = list.json().is_string() ? std::vector{list} : list.items();
  std::vector<DataFile> files;
  for (const Field& entry : entries) {
    const bool has_keys = !entry.json().is_string();
    if (has_keys) entry.allow_keys(with_reading_keys({"file"}));
    files.push_back({(has_keys ? entry.require("file") : entry).text(), {}, entry.path()});
    if (files.back().path.empty()) entry.fail("names no file");
  }
  const bool has_grid = !std::ranges::all_of(files, formats::is_list_file, &DataFile::path);
  const formats::ReadOptions common = formats::read_options_from(field);
  for (std::size_t position = 0; position < files.size(); ++position) {
    DataFile& file = files[position];
    const Field& entry = entries[position];
    file.options = common;
    // A workload may mix scans and tables. Its threshold is then for the scans.
    if (formats::is_list_file(file.path)) {
      file.options.ignore_geometry = false;
      if (has_grid) file.options.threshold.reset();
      if (has_grid) file.options.labels.clear();
    }
    if (entry.json().is_object()) file.options = formats::read_options_from(entry, file.options);
    for (const formats::ReadOption& option : formats::read_option_table()) {
      for (const Field& owner : {field, entry}) {
        if (owner.json().contains(option.key)) file.reading[option.key] = owner.json()[option.key];
      }
    }
  }
  return files;
}

/// Null for `files`.
const GeneratorInfo* chosen_generator(const Field& field) {
  const std::vector<GeneratorInfo>& infos = generators::all_generators();
  std::vector<std::string> names = {"files"};
  std::vector<std::string> any_key =
      with_reading_keys({"name", "generator", "samples", "facts", "sweep", "files", "cell_type"});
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
  std::vector<std::string> keys = with_reading_keys({"files"});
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
