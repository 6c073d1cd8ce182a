// One case on its own: replaying a sample, and generating its shape.
#include <fmt/format.h>

#include <chrono>

#include "inputs/case_input.hpp"
#include "inputs/file_patterns.hpp"
#include "ndevm/support/error.hpp"
#include "runner/command_record.hpp"
#include "runner/manifest.hpp"
#include "worker/measures.hpp"

namespace ndevm::experiments {
namespace {

Trial replay_in_process(const Spec& spec, const Workload& workload, const ReplayRequest& request) {
  const std::size_t position = spec.label_position(request.label);
  const Algorithm& algorithm = spec.algorithms[position];
  if (algorithm.command) {
    throw InputError(algorithm.label + " is an outside program, and cannot run in this process");
  }
  const Operation& operation = *algorithm.operation;
  CaseInput input({workload, spec.seed, request.data}, request.index, operation.operands);
  const std::unique_ptr<Call> call =
      find_variant(operation.name, algorithm.variant)->prepare(input, algorithm.options);
  const auto start = std::chrono::steady_clock::now();
  const std::chrono::duration<double> least_time(request.least_seconds);
  call->run();
  for (std::uint64_t calls = 1;
       calls < request.least_calls || std::chrono::steady_clock::now() - start < least_time;
       ++calls) {
    call->drop_result();
    call->run();
  }
  const std::any result = call->take_result();
  Trial trial = begin_trial(spec, workload, request.index, position);
  trial.record(Task::invariants,
               {.message = operation.violation(result, input, algorithm.options),
                .input = input.summary(operation.operands),
                .answer = operation.answer(result, input)},
               workload);
  trial.record(Task::counters, {.counters = counters_of(*call, algorithm.label)}, workload);
  return trial;
}

Trial replay_in_worker(const Spec& spec, const Workload& workload, const ReplayRequest& request) {
  Side side({}, spec.limits);
  const std::vector<Trial> trials =
      measure_block(spec, workload, request.data, {&request.index, 1}, {&side, 1})[0][0];
  return *std::ranges::find(trials, spec.label_position(request.label), &Trial::algorithm);
}

}  // namespace

nlohmann::ordered_json replay_case(const ReplayRequest& request) {
  const nlohmann::json manifest = read_manifest(request.folder);
  Spec spec = spec_in_manifest(manifest, request.folder);
  permit_commands(request.commands, manifest, spec);
  const Workload& workload = spec.workloads[spec.workload_position(request.workload)];
  const Algorithm algorithm = spec.algorithms[spec.label_position(request.label)];
  if (request.index >= shape_count(workload, algorithm)) {
    throw InputError(fmt::format("--index {}: {} ran on {} shapes of this workload, counted from 0",
                                 request.index, algorithm.label, shape_count(workload, algorithm)));
  }
  if (algorithm.command && !spec.command_folder) throw InputError(refusal_of_command(algorithm));
  if (!algorithm.command && find_variant(algorithm.operation->name, algorithm.variant) == nullptr) {
    throw InputError(fmt::format("this build has no variant \"{}\"", algorithm.variant));
  }
  // A wrong answer shows only beside the rest of its group.
  std::erase_if(spec.algorithms,
                [&](const Algorithm& other) { return other.group != algorithm.group; });
  const bool loops = request.least_calls > 0 || request.least_seconds > 0;
  const Trial trial = request.in_process || loops ? replay_in_process(spec, workload, request)
                                                  : replay_in_worker(spec, workload, request);
  return nlohmann::ordered_json::parse(to_json_line(trial.sample));
}

Shape generate_shape(const RunRequest& request, const std::string& workload, std::uint64_t index,
                     std::uint64_t operand) {
  const std::filesystem::path file = locate_spec(request.spec);
  const std::filesystem::path data = request.data.empty() ? file.parent_path() : request.data;
  Spec spec = load_spec(file);
  spec.workloads = {spec.workloads[spec.workload_position(workload)]};
  expand_patterns(spec, file, data);
  const Source source{spec.workloads[0], request.selection.seed.value_or(spec.seed), data};
  const std::size_t files = source.workload.files.size();
  if (files != 0 && index >= files) {
    throw InputError(
        fmt::format("--index {}: the workload has {} files, counted from 0", index, files));
  }
  return CaseInput(source, index, operand == 0 ? Operands::shape : Operands::two_shapes)
      .shape(operand);
}

}  // namespace ndevm::experiments
