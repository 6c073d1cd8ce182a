#include "commands/command_subject.hpp"

#include <fmt/format.h>

#include <cmath>

#include "commands/command_instructions.hpp"
#include "ndevm/analysis/estimate.hpp"
#include "subjects/outside_program.hpp"
#include "worker/lost_time.hpp"

namespace ndevm::experiments {

CommandSubject::CommandSubject(Invocation invocation, Settings settings)
    : invocation_(std::move(invocation)), settings_(std::move(settings)) {
  invocation_.measured = true;
}

Reply CommandSubject::time() {
  const CallLimits& limits = settings_.limits;
  const Completion done = run_to_end(invocation_, {.output = settings_.output,
                                                   .time_limit = Seconds(limits.seconds),
                                                   .memory_limit_bytes = limits.memory_mb << 20});
  const auto fail = [&](StepStatus status, const std::string& limit) {
    const std::string_view said = trim(done.err);
    std::string message = "the command " + done.failure + limit;
    if (!said.empty()) {
      message += "; its standard error ends with " +
                 quoted_words(said.substr(said.size() - std::min<std::size_t>(said.size(), 600)));
    }
    throw ProgramFailure(status, message);
  };
  if (done.out_of_memory)
    fail(StepStatus::out_of_memory, fmt::format(" of {} MB", limits.memory_mb));
  if (done.timed_out) fail(StepStatus::timeout, fmt::format(" of {} s", limits.seconds));
  if (!done.ok()) fail(status_of_failure(done.status), "");
  resident_peaks_.push_back(static_cast<double>(done.peak_resident_bytes));
  const auto nanoseconds = [](Seconds taken) {
    return std::max(1.0, std::round(taken.count() * 1e9));
  };
  return {.value = nanoseconds(settings_.cpu_time ? done.processor_time : done.wall_time),
          .processor_time = nanoseconds(done.processor_time),
          .disturbed_time = settings_.notices_disturbance ? time_lost_by(done, allowed_cpus()) : 0};
}

Reply CommandSubject::count(const analysis::MeasureRow& measure) {
  if (measure.name == "instructions") {
    return count_command_instructions(
        invocation_, {.output = settings_.output,
                      .time_limit = Seconds(settings_.limits.seconds * valgrind_slowdown)});
  }
  if (measure.name != "resident_memory") return Subject::count(measure);
  if (resident_peaks_.empty()) time();
  return {.value = analysis::median(resident_peaks_)};
}

double process_start_ns() {
  CommandSubject nothing({.words = {"true"}}, {});
  std::vector<double> times(21);
  for (double& time : times) time = nothing.time().value;
  return analysis::median(times);
}

}  // namespace ndevm::experiments
