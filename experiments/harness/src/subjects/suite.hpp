// The benchmarks of a program that no spec describes. The program says which there are, and they
// are named as `ndevm import` would name them.
#pragma once

#include <functional>
#include <memory>

#include "ndevm/analysis/readings.hpp"
#include "ndevm/support/run_to_end.hpp"
#include "subjects/subject.hpp"

namespace ndevm::experiments {

struct Suite {
  explicit Suite(std::vector<analysis::Readings> known)
      : sources(std::make_shared<std::vector<analysis::Readings>>(std::move(known))) {}

  /// Its subjects may add what only a call tells, such as the processor.
  std::shared_ptr<std::vector<analysis::Readings>> sources;
  /// For the sample at this position of the imported `sources`. It may add the sample's replay.
  std::function<std::unique_ptr<Subject>(std::size_t, analysis::Sample&)> subject;
};

/// Callgrind takes some fifty times as long.
inline constexpr Seconds longest_to_count{0.5};

/// A subject that is skipped with this message gets no sample.
inline constexpr const char* not_a_benchmark = "it is no benchmark";

/// A benchmark that times itself. One call is one repetition, the median of all that it reports,
/// because times from one process share that process's luck.
class ReportingSubject : public Subject {
 public:
  explicit ReportingSubject(const analysis::Sample& sample) : input_digest_(sample.input_digest) {}

  Reply time() final;

 private:
  virtual analysis::Sample next_report() = 0;

  std::string input_digest_;
  std::optional<CounterValues> counters_;
};

/// Throws ProgramFailure unless the program succeeded.
void require_success(const Completion& done);

}  // namespace ndevm::experiments
