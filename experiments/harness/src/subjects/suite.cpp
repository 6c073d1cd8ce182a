#include "subjects/suite.hpp"

#include <algorithm>
#include <numeric>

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
  std::vector<double>& times = report.times_ns;
  std::ranges::sort(times);
  return {.value = std::midpoint(times[(times.size() - 1) / 2], times[times.size() / 2]),
          .input = InputSummary{.digest = input_digest_, .facts = report.facts},
          .counters = report.counters};
}

void require_success(const Completion& done) {
  if (done.ok()) return;
  throw ProgramFailure(done.timed_out ? StepStatus::timeout : StepStatus::crash,
                       done.explanation());
}

}  // namespace ndevm::experiments
