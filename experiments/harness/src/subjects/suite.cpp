#include "subjects/suite.hpp"

#include "ndevm/analysis/estimate.hpp"
#include "ndevm/support/error.hpp"

namespace ndevm::experiments {

Reply ReportingSubject::time() {
  analysis::Sample report = next_report();
  if (report.status == analysis::Status::skipped) throw Unsupported(report.message);
  if (report.status != analysis::Status::ok)
    throw ProgramFailure(StepStatus::crash, report.message);
  if (counters_.value_or(report.counters) != report.counters) {
    throw InputError("--counter: a counter of " + report.facts["benchmark"] +
                     " differs from one call to the next, so it cannot be gated");
  }
  counters_ = report.counters;
  return {.value = analysis::median(report.times_ns),
          .input = InputSummary{.digest = input_digest_, .facts = report.facts},
          .counters = report.counters,
          .processor_time = analysis::median(report.processor_times_ns)};
}

void require_success(const Completion& done) {
  if (done.ok()) return;
  throw ProgramFailure(done.timed_out ? StepStatus::timeout : StepStatus::crash,
                       done.explanation());
}

}  // namespace ndevm::experiments
