// Replays one sample of a stored run.
#include <fmt/format.h>

#include <chrono>

#include "ndevm/analysis/run_folder.hpp"
#include "ndevm/support/error.hpp"
#include "runner/command_record.hpp"
#include "runner/manifest.hpp"

namespace ndevm::experiments {
namespace {

Trial replay_in_process(const Spec& spec, const Workload& workload, const ReplayRequest& request) {
  const std::size_t position = spec.label_position(request.label);
  const Algorithm& algorithm = spec.algorithms[position];
  if (algorithm.is_outside()) {
    throw InputError(algorithm.label + " is an outside program, and cannot run in this process");
  }
  Side side({}, spec, true);
  side.select(spec, workload, request.data);
  Trial trial = begin_trial(spec, workload, request.index, position, request.data);
  side.perform({Task::describe}, trial);
  const auto end = std::chrono::steady_clock::now() + Seconds(request.least_seconds);
  for (std::uint64_t calls = 1; !trial.has_stopped() && (calls < request.least_calls ||
                                                         std::chrono::steady_clock::now() < end);
       ++calls) {
    side.perform({Task::call}, trial);
  }
  side.perform({Task::call, Task::invariants, Task::counters}, trial);
  return trial;
}

Trial replay_in_worker(const Spec& spec, const Workload& workload, const ReplayRequest& request) {
  Side side({}, spec);
  const std::vector<Trial> trials =
      measure_block(spec, workload, request.data, {&request.index, 1}, {&side, 1})[0].at(
          request.index);
  return *std::ranges::find(trials, spec.label_position(request.label), &Trial::algorithm);
}

}  // namespace

nlohmann::ordered_json replay_case(const ReplayRequest& request) {
  const nlohmann::json manifest = analysis::read_manifest(request.folder);
  Spec spec = spec_in_manifest(manifest, request.folder);
  permit_commands(request.commands, manifest, spec);
  const Workload& workload = spec.workloads[spec.workload_position(request.workload)];
  const Algorithm algorithm = spec.algorithms[spec.label_position(request.label)];
  if (request.index >= input_count(workload, algorithm)) {
    throw InputError(fmt::format("--index {}: {} ran on {} inputs of this workload, counted from 0",
                                 request.index, algorithm.label, input_count(workload, algorithm)));
  }
  if (algorithm.is_outside() && !spec.command_folder)
    throw InputError(refusal_of_command(algorithm));
  // A wrong answer shows only beside the rest of its group.
  std::erase_if(spec.algorithms,
                [&](const Algorithm& other) { return other.group != algorithm.group; });
  const bool loops = request.least_calls > 0 || request.least_seconds > 0;
  const Trial trial = request.in_process || loops ? replay_in_process(spec, workload, request)
                                                  : replay_in_worker(spec, workload, request);
  return nlohmann::ordered_json::parse(to_json_line(trial.sample));
}

}  // namespace ndevm::experiments
