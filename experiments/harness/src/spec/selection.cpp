// Narrowing a spec from the command line.
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "spec/spec.hpp"

namespace ndevm::experiments {
namespace {

void check_chosen_names(const char* flag, const char* kind, const std::vector<std::string>& chosen,
                        const std::vector<std::string>& valid) {
  const NameList known(valid);
  for (const std::string& name : chosen) {
    if (known.contains(name)) continue;
    throw InputError(std::string(flag) + ": " + unknown_name(kind, name, valid));
  }
}

void select_variants(const std::vector<std::string>& chosen, Spec& spec) {
  NameList valid;
  for (const Algorithm& algorithm : spec.algorithms) valid.add(algorithm.variant);
  for (const Algorithm& algorithm : spec.algorithms) valid.add(algorithm.label);
  check_chosen_names("--variant", "variant or label", chosen, valid.in_order());
  const NameList kept(chosen);
  std::erase_if(spec.algorithms, [&](const Algorithm& algorithm) {
    return !kept.contains(algorithm.variant) && !kept.contains(algorithm.label);
  });
}

void select_workloads(const std::vector<std::string>& chosen, Spec& spec) {
  check_chosen_names("--workload", "workload", chosen, spec.workload_names());
  const NameList kept(chosen);
  const auto left_out = [&](const std::string& name) { return !kept.contains(name); };
  std::erase_if(spec.workloads, [&](const Workload& workload) { return left_out(workload.name); });
  std::erase_if(spec.algorithms, [&](const Algorithm& algorithm) {
    return !algorithm.workloads.empty() &&
           std::ranges::all_of(algorithm.workloads.in_order(), left_out);
  });
  for (Algorithm& algorithm : spec.algorithms) {
    std::vector<std::string> names = algorithm.workloads.in_order();
    std::erase_if(names, left_out);
    algorithm.workloads = NameList(names);
  }
  if (spec.algorithms.empty()) throw InputError("no chosen algorithm runs on a chosen workload");
}

}  // namespace

void apply_selection(const Selection& selection, Spec& spec) {
  if (selection.seed) spec.seed = *selection.seed;
  if (selection.repetitions) spec.repetitions = *selection.repetitions;
  if (!selection.measures.empty()) spec.measures.clear();
  for (const std::string& measure : selection.measures) {
    spec.measures.push_back(spec.measure_named(measure, "--measures"));
  }
  if (!selection.variants.empty()) select_variants(selection.variants, spec);
  if (!selection.workloads.empty()) select_workloads(selection.workloads, spec);

  const std::uint64_t cap = selection.samples.value_or(max_samples);
  for (Workload& workload : spec.workloads) workload.samples = std::min(workload.samples, cap);
  for (Algorithm& algorithm : spec.algorithms) {
    if (selection.full) algorithm.samples.reset();
    if (selection.repetitions) algorithm.repetitions.reset();
    if (algorithm.samples) algorithm.samples = std::min(*algorithm.samples, cap);
  }
}

}  // namespace ndevm::experiments
