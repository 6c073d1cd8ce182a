// A numbered series of inputs.
#pragma once

#include <any>

#include "ndevm/support/field.hpp"
#include "spec/sweep.hpp"

namespace ndevm::experiments {

inline constexpr std::uint64_t max_samples = 100'000'000;

/// One combination of a workload's swept values.
struct WorkloadStep {
  SweepStep parameters;
  /// What its samples know even before the input is made. Shapes have the first, and others the
  /// second.
  int dimension = 0;
  std::optional<double> size;
};

struct Workload {
  std::string name;
  /// The workload's object in the spec.
  nlohmann::json definition;
  /// At each step.
  std::uint64_t samples = 1;
  /// One without a sweep.
  std::vector<WorkloadStep> steps{1};
  bool keeps_facts = false;
  /// Its inputs are files under --data.
  bool reads_files = false;
  /// The outside command that makes its inputs, if one does.
  std::vector<std::string> command;
  /// Whatever else its kind has read.
  std::any details;

  /// Index I is at step I modulo their number, so that more samples add inputs and move none.
  [[nodiscard]] std::size_t step_of(std::uint64_t index) const { return index % steps.size(); }
};

/// Reads `name`, `samples`, and the `sweep` over some of the `parameters`.
Workload read_swept_workload(const Field& entry, const SweepableParameters& parameters);

/// The object of parameters at one step: those of the entry, with the swept ones in their place.
/// An InputError from `use` starts with a key, and is given that key's path.
void use_parameters(const Field& entry, const SweepableParameters& parameters,
                    const WorkloadStep& step,
                    const std::function<void(const nlohmann::json&)>& use);

}  // namespace ndevm::experiments
