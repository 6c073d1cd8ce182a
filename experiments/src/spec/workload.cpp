#include "spec/workload.hpp"

#include <fmt/format.h>

#include <cmath>

#include "ndevm/support/error.hpp"

namespace ndevm::experiments {
namespace {

using generators::GeneratorInfo;
using generators::ParameterInfo;

constexpr std::uint64_t max_sweep_steps = 1000;

std::vector<std::string> parameter_names(const GeneratorInfo& info) {
  std::vector<std::string> names;
  names.reserve(info.parameters.size());
  for (const ParameterInfo& parameter : info.parameters) names.push_back(parameter.name);
  return names;
}

struct Sweep {
  const ParameterInfo* parameter = nullptr;
  std::vector<double> values;
};

const ParameterInfo& swept_parameter(const Field& field, const GeneratorInfo& info) {
  std::vector<std::string> keys = parameter_names(info);
  keys.insert(keys.end(), {"steps", "spacing"});
  field.allow_keys(keys);
  const auto is_named = [&](const ParameterInfo& one) { return field.json().contains(one.name); };
  if (std::ranges::count_if(info.parameters, is_named) != 1) {
    field.fail(R"(must name one parameter, as in {"count": [100, 100000], "steps": 10})");
  }
  return *std::ranges::find_if(info.parameters, is_named);
}

Sweep parse_sweep(const Field& field, const GeneratorInfo& info) {
  Sweep sweep{&swept_parameter(field, info)};
  const std::uint64_t steps = field.require("steps").whole(2, max_sweep_steps);
  const auto spacing = field.find("spacing");
  const bool linear = spacing && spacing->choice("spacing", {"log", "linear"}) == "linear";

  const Field range = field.require(sweep.parameter->name);
  const std::vector<Field> ends = range.items();
  if (ends.size() != 2) range.fail("must be [low, high]");
  const bool is_share = sweep.parameter->kind == generators::ParameterKind::share;
  const auto read_end = [&](const Field& end) -> long double {
    return is_share ? end.number() : end.whole(0, std::uint64_t{1} << 53);
  };
  const long double low = read_end(ends[0]);
  const long double high = read_end(ends[1]);
  if (low > high) range.fail(fmt::format("the range {} is reversed", range.json().dump()));
  if (!linear && low <= 0) range.fail(R"(must start above 0, or have "spacing": "linear")");

  // Rounding keeps the last bits of pow, which differ between C libraries, out of the shapes.
  const long double unit = is_share ? 1e9L : 1;
  for (std::uint64_t step = 0; step < steps; ++step) {
    const long double part = static_cast<long double>(step) / (steps - 1);
    const long double value = linear ? low + (high - low) * part : low * std::pow(high / low, part);
    sweep.values.push_back(static_cast<double>(std::round(value * unit)) /
                           static_cast<double>(unit));
  }
  return sweep;
}

void parse_generated(const Field& field, const GeneratorInfo& info, Workload& workload) {
  nlohmann::json parameters = nlohmann::json::object();
  for (const std::string& name : parameter_names(info)) {
    if (const auto value = field.find(name)) parameters[name] = value->json();
  }
  const auto add_step = [&](const std::string& swept) {
    try {
      workload.steps.emplace_back(info.name, parameters);
    } catch (const InputError& error) {
      const std::string cause = error.what();
      throw InputError(field.path_to(cause.starts_with(swept + ":") ? "sweep." + cause : cause));
    }
  };
  const auto sweep_field = field.find("sweep");
  if (!sweep_field) return add_step({});

  const Sweep sweep = parse_sweep(*sweep_field, info);
  workload.sweep = sweep.values;
  for (const double value : sweep.values) {
    const bool is_share = sweep.parameter->kind == generators::ParameterKind::share;
    parameters[sweep.parameter->name] =
        is_share ? nlohmann::json(value) : nlohmann::json(static_cast<std::uint64_t>(value));
    add_step(sweep.parameter->name);
  }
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
  for (const Field& entry : field.require("files").items()) {
    if (entry.json().is_string()) {
      files.push_back({entry.text(), common});
    } else {
      entry.allow_keys({"file", "threshold"});
      files.push_back({entry.require("file").text(), parse_threshold(entry, common)});
    }
    if (files.back().path.empty()) entry.fail("names no file");
  }
  return files;
}

/// Null for `files`.
const GeneratorInfo* chosen_generator(const Field& field) {
  const std::vector<GeneratorInfo>& infos = generators::all_generators();
  std::vector<std::string> names = {"files"};
  std::vector<std::string> any_key = {"name",  "generator", "samples",  "facts",
                                      "sweep", "files",     "threshold"};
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
  keys.insert(keys.begin(), {"name", "generator", "samples", "facts"});
  field.allow_keys(keys);

  Workload workload{field.require("name").name(), field.json()};
  const auto samples = field.find("samples");
  if (info == nullptr) {
    workload.files = parse_files(field);
    workload.samples = samples ? samples->whole(1, workload.files.size()) : workload.files.size();
  } else {
    parse_generated(field, *info, workload);
    if (samples) workload.samples = samples->whole(1, max_samples / workload.step_count());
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
