#include "report/splits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>

namespace ndevm::analysis {
namespace {

// As `dimension` is in workloads named 2d, 3d and 4d: only together do they make a curve. Against
// any other parameter, they must be alike in all else.
bool tells_workloads_apart(const Run& run, const std::vector<const Series*>& chosen,
                           const Quantity& x) {
  if (x.kind != Quantity::Kind::parameter) return false;
  const auto all_else = [&](const Series& series) {
    const Workload& workload = run.workloads[series.workload_rank];
    auto settings = workload.settings;
    for (const std::string& name : {x.name, std::string("samples")}) settings.erase(name);
    return std::pair(workload.dimensions, settings);
  };
  std::map<double, std::size_t> owners;
  for (const Series* series : chosen) {
    if (series->points.empty()) continue;
    const auto value = x.number(run, *series, 0);
    if (!value) continue;
    for (std::size_t at = 1; at < series->points.size(); ++at) {
      if (x.number(run, *series, at) != value) return false;
    }
    if (owners.emplace(*value, series->workload_rank).first->second != series->workload_rank ||
        (x.name != "dimension" && all_else(*series) != all_else(*chosen.front()))) {
      return false;
    }
  }
  return true;
}

// Inputs that differ in a swept parameter other than x lie on different curves.
Split split_by_other_parameters(const Run& run, const std::optional<Quantity>& x) {
  std::map<std::string, Quantity> parameters;
  for (const Workload& workload : run.workloads) {
    for (const std::string& name : workload.swept) {
      if (!parameters.contains(name)) parameters[name] = parameter_quantity(run, name);
    }
  }
  return {.text = [&run, x, parameters](const Series& series, std::size_t at) {
    const std::vector<std::string>& swept = run.workloads[series.workload_rank].swept;
    const bool main_varies = x && (!x->is_setting() || x->name == "sweep");
    std::vector<std::string> parts;
    for (std::size_t rank = main_varies ? 1 : 0; rank < swept.size(); ++rank) {
      const Quantity& parameter = parameters.at(swept[rank]);
      if (parameter == x) continue;
      parts.push_back(fmt::format("{} = {}", parameter.title, parameter.text(run, series, at)));
    }
    return fmt::to_string(fmt::join(parts, ", "));
  }};
}

}  // namespace

Split split_by(const Run& run, const Quantity& quantity) {
  const bool is_name =
      quantity.kind == Quantity::Kind::workload || quantity.kind == Quantity::Kind::algorithm;
  Split split{.text = [&run, quantity, is_name](const Series& series, std::size_t at) {
    const std::string value = quantity.text(run, series, at);
    return is_name || value.empty() ? value : fmt::format("{} = {}", quantity.title, value);
  }};
  if (quantity.kind == Quantity::Kind::workload) split.of = Split::Of::workload;
  if (quantity.kind == Quantity::Kind::algorithm || quantity.kind == Quantity::Kind::option) {
    split.of = Split::Of::algorithm;
  }
  return split;
}

std::vector<Split> usual_splits(const Run& run, const std::vector<const Series*>& chosen,
                                const std::optional<Quantity>& x, bool of_inputs) {
  std::vector<Split> splits;
  if (x && x->kind == Quantity::Kind::option) {
    const auto part = [&](auto text) { splits.push_back({Split::Of::algorithm, text}); };
    part([](const Series& series, std::size_t) { return series.operation; });
    part([](const Series& series, std::size_t) { return series.variant; });
    std::set<std::string> others;
    for (const Series* series : chosen) {
      for (const auto& [name, value] : series->options) others.insert(name);
    }
    others.erase(x->name);
    for (const std::string& name : others)
      splits.push_back(split_by(run, {Quantity::Kind::option, name}));
  } else if (!of_inputs && !(x && x->kind == Quantity::Kind::algorithm)) {
    splits.push_back(split_by(run, find_quantity(run, "algorithm")));
  }
  if (!x || (x->kind != Quantity::Kind::workload && !tells_workloads_apart(run, chosen, *x))) {
    splits.push_back(split_by(run, find_quantity(run, "workload")));
  }
  splits.push_back(split_by_other_parameters(run, x));
  return splits;
}

}  // namespace ndevm::analysis
