#include "spec/workload.hpp"

#include "ndevm/support/error.hpp"

namespace ndevm::experiments {

Workload read_swept_workload(const Field& entry, const SweepableParameters& parameters) {
  Workload workload{entry.require("name").name(), entry.json()};
  if (const auto sweep = entry.find("sweep")) {
    workload.steps.clear();
    for (SweepStep& step : parse_sweep(*sweep, parameters))
      workload.steps.push_back({std::move(step)});
  }
  if (const auto samples = entry.find("samples")) {
    workload.samples = samples->whole(1, max_samples / workload.steps.size());
  }
  return workload;
}

void use_parameters(const Field& entry, const SweepableParameters& parameters,
                    const WorkloadStep& step,
                    const std::function<void(const nlohmann::json&)>& use) {
  nlohmann::json values = nlohmann::json::object();
  for (const auto& [name, kind] : parameters) {
    if (const auto value = entry.find(name)) {
      if (value->json().contains("values"))
        value->fail(R"(a list of values belongs under "sweep")");
      values[name] = value->json();
    }
    if (!step.parameters.contains(name)) continue;
    values[name] = step.parameters.at(name);
    if (kind != ParameterKind::share) values[name] = values[name].get<std::int64_t>();
  }
  try {
    use(values);
  } catch (const InputError& error) {
    const std::string cause = error.what();
    const bool is_swept = step.parameters.contains(cause.substr(0, cause.find(':')));
    throw InputError(entry.path_to(is_swept ? "sweep." + cause : cause));
  }
}

}  // namespace ndevm::experiments
