#include "subjects/suite.hpp"

#include <algorithm>
#include <numeric>

#include "ndevm/support/error.hpp"

namespace ndevm::experiments {

namespace {

double median_or_zero(std::vector<double> times) {
  if (times.empty()) return 0;
  std::ranges::sort(times);
  return std::midpoint(times[(times.size() - 1) / 2], times[times.size() / 2]);
}

}  // namespace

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
  return {.value = median_or_zero(report.times_ns),
          .input = InputSummary{.digest = input_digest_, .facts = report.facts},
          .counters = report.counters,
          .processor_time = median_or_zero(report.processor_times_ns)};
}

void require_success(const Completion& done) {
  if (done.ok()) return;
  throw ProgramFailure(done.timed_out ? StepStatus::timeout : StepStatus::crash,
                       done.explanation());
}

}  // namespace ndevm::experiments
